from pathlib import Path

import click

from benchmarks import commands, limit, paper, rules, sales, scale, solver

PARTS = {"solver": solver, "scale": scale, "commands": commands, "paper": paper, "limit": limit}


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice([*PARTS, "rules", "sales"]))
@click.option("--data", type=click.Path(exists=True, path_type=Path), help="Folder with the sales data sets.")
def main(parts: tuple[str, ...], data: Path | None) -> None:
    """Run the named benchmarks, or all."""
    for name in parts or (*PARTS, "rules", "sales"):
        print(f"\n== {name}", flush=True)
        if name == "rules":
            rules.run(data)
        elif name != "sales":
            PARTS[name].run()
        elif data is None:
            print("skipped: give --data")
        else:
            sales.run(data)


if __name__ == "__main__":
    main()
