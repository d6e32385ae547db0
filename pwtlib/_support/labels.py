"""A pandas Series says by its index which entry is which. We pair entries by it, or ask."""

from __future__ import annotations

from typing import TYPE_CHECKING, TypeVar, cast

from .arrays import Array
from .checks import InputError

if TYPE_CHECKING:  # it is never imported here: whoever passes a Series has it already
    import pandas as pd

Values = TypeVar("Values")

TWO_ORDERS = (
    "a Series has the same labels in another order, so a column without those labels could follow "
    "either: make it a Series with them, or put all in one order"
)


def index_of(*columns: object) -> pd.Index | None:
    """The index of the first Series or DataFrame among these that has labels of its own."""
    found = [cast("pd.Series", one).index for one in columns if hasattr(one, "iloc")]
    return min(found, key=_is_default, default=None)


def common_index(*columns: object) -> pd.Index | None:
    """Their index. A list is paired by position, so beside one all Series must have one order."""
    index = index_of(*columns)
    if index is None:
        return None
    given = [index_of(one) for one in columns if one is not None]
    labelled = [one for one in given if one is not None and not _is_default(one)]
    is_reordered = any(_has_labels(one, index) and not one.equals(index) for one in labelled)
    if is_reordered and len(labelled) < len(given):
        raise InputError(TWO_ORDERS)
    return index


def by_names(values: Values, names: Array, index: pd.Index | None) -> Values:
    """A Series that is labelled by these names and not by `index`, as an array in their order."""
    own = index_of(values)
    if own is None or _is_default(own) or (index is not None and _has_labels(own, index)):
        return values
    import pandas as pd

    named = pd.Index(names.tolist())
    if _is_default(named) or not _has_labels(own, named):
        return values
    if own.equals(pd.RangeIndex(1, len(own) + 1)) and not own.equals(named):
        raise InputError(
            "an index of 1, 2, 3, ... may be names or may just count: use .reindex(...) to put the "
            "Series in the instance's order, or .to_numpy() to pair it by position"
        )
    return cast(Values, cast("pd.Series", in_order("a Series", values, named)).to_numpy())


def in_order(field: str, values: Values, index: pd.Index | None) -> Values:
    """A Series in the order of an index, where None stands for 0, 1, 2, ... Anything else as it is.

    An index of 0, 1, 2, ... may be pandas' default, and so mean nothing. Beside other labels it is
    paired by position. Beside the same labels in another order, we cannot tell.
    """
    own = index_of(values)
    if own is None:
        return values
    import pandas as pd

    index = pd.RangeIndex(len(own)) if index is None else index
    if own.equals(index) or len(own) != len(index):  # a wrong length has its own message
        return values
    has_same_labels = _has_labels(own, index)
    has_default = _is_default(own) or _is_default(index)
    if has_default and not (has_same_labels and index.is_unique):
        return values
    if has_same_labels and own.is_unique and index.is_unique and not has_default:
        return cast(Values, cast("pd.Series", values).reindex(index))
    cause = "the same labels in another order" if has_same_labels else "other labels"
    raise InputError(
        f"the index of {field} has {cause} than the rest of the instance: use .reindex(...) to "
        "pair them by label, or .to_numpy() to pair them by position",
        field,
    )


def _has_labels(own: pd.Index, index: pd.Index) -> bool:
    """Whether it has the labels of `index`, in any order."""
    return len(own) == len(index) and own.nlevels == index.nlevels and bool(index.isin(own).all())


def _is_default(index: pd.Index) -> bool:
    import pandas as pd

    return bool(index.equals(pd.RangeIndex(len(index))))
