"""Seeded random talks, each step of which is valid where it stands."""

import random

import engine


def random_newick(generator, names, has_lengths):
    parts = list(names)
    while len(parts) > 1:
        count = min(generator.choice([2, 2, 2, 3]), len(parts))
        group = [parts.pop(generator.randrange(len(parts))) for _ in range(count)]
        texts = (
            f"{part}:{generator.uniform(0.1, 2):.2f}" if has_lengths else part for part in group
        )
        parts.append(f"({','.join(texts)})" + str(generator.randint(50, 100)) * bool(parts))
    return parts[0] + ";\n"


def random_talk(seed, folder, count=10):
    """Return a start, its steps and its file, which has a second tree with most of its tips."""
    generator, file = random.Random(seed), folder / f"talk{seed}.nwk"
    names, has_lengths = [f"Tip_{n}" for n in range(generator.randint(6, 16))], seed % 4 > 0
    trees = [random_newick(generator, tips, has_lengths) for tips in (names, names[1:])]
    file.write_text("".join(trees))
    start, steps = engine.read(file, tree=0), []
    layouts = ["phylogram", "cladogram", "circular", "unrooted", "tidy", "radial"]
    while len(steps) < count:
        first, second = generator.sample(names, 2)
        pair = f"{first},{second}"
        step = generator.choice(
            [
                *(f"{action} {pair}" for action in ("rotate", "collapse", "zoom", "highlight")),
                *(f"reroot {first}", f"reroot {first}..{second}", f"drop {first}"),
                *(f"expand {first}", f"tree {generator.randrange(2)}", generator.choice(layouts)),
                *("midpoint", "ladderize", "zoom", generator.choice(["say Look", "wait 0.5"])),
            ]
        )
        try:
            engine.apply_steps(start, [*steps, step], file=file)
            steps.append(step)
        except engine.InputError:
            pass
    return start, steps, file
