"""The flags that say how to read a table. Each is a field of `FileFormat`."""

import click

from lotframe.cli.kinds import choice, together

file_format = together(
    click.option("--sheet", metavar="NAME", help="Of the demand workbook."),
    click.option("--items-sheet", metavar="NAME", help="Of the items workbook."),
    click.option("--receipts-sheet", metavar="NAME", help="Of the receipts workbook."),
    *(
        click.option(f"--{role}-column", metavar="NAME", help=f"The heading of the {role}.")
        for role in ("item", "location", "period", "demand")
    ),
    choice("--layout", "long items-in-rows items-in-columns", "Of the demand table."),
    choice("--bucket", "day week month", "Group dates into these periods."),
    choice("--returns", "net zero", "Set negative demand against what follows, or count it as 0."),
    choice("--date-order", "dmy mdy ymd", "Of dates such as 03/04/2026."),
    choice("--decimal", ". ,", "The decimal mark."),
    click.option("--delimiter", metavar="CHAR|tab", help="Between the cells of a text file."),
    click.option("--encoding", metavar="NAME", help="Of a text file, such as cp1252."),
)
