//! From and to the columns of a data frame, without a Python object for each row.
//!
//! A column crosses as an array of integers. Those are its values, or else *codes*: places in a list
//! of its distinct values. `_pandas.py` turns pandas's columns into that form and back.

mod read;
mod write;

pub(crate) use self::read::from_columns;
pub(crate) use self::write::to_columns;
