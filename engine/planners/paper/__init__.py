"""Section 4 of the paper, in rational numbers. docs/paper.md lists the departures from its text."""
