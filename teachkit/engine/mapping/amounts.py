"""Amounts that go with a variable, such as each area's people: none can be negative."""

from teachkit.engine.inputs.ids import Rows, listed_rows
from teachkit.engine.inputs.types import Floats, Values
from teachkit.engine.inputs.values import read_values, title
from teachkit.engine.outliers.column import Column
from teachkit.language import TeachkitError, _


def read_amounts(name: str, given: Values, column: Column) -> tuple[Floats, Rows]:
    """Return the amounts in the order of a column's areas, and those areas."""
    rows = listed_rows(len(column.values), column.ids, column.names)
    amounts = read_values(given, rows, name)
    if (amounts < 0).any():
        raise TeachkitError(
            _(
                "“{name}” must be an amount, such as people or km², but is negative in: {names}. Choose "
                "another column.",
                name=title(given, name),
                names=rows.named(amounts < 0),
            )
        )
    return amounts, rows
