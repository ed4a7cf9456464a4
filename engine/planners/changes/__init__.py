"""Trees that change: some parts leave, the shared pieces move, and the rest arrives."""
