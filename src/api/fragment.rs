//! Lists of operators, as users write them.

use std::str::FromStr;

use super::{Error, ErrorKind, Fragment, Operator, Result};

impl FromStr for Operator {
    type Err = Error;

    fn from_str(name: &str) -> Result<Operator> {
        let found = Operator::ALL.into_iter().find(|known| known.name().eq_ignore_ascii_case(name));
        found.ok_or_else(|| {
            let known = Operator::ALL.map(Operator::name).join(", ");
            Error::new(
                ErrorKind::Query,
                format!("unknown operator {name:?}; the operators are {known}"),
            )
        })
    }
}

/// Reads names with commas between them. No name at all is the basic fragment.
impl FromStr for Fragment {
    type Err = Error;

    fn from_str(list: &str) -> Result<Fragment> {
        list.split(',').map(str::trim).filter(|name| !name.is_empty()).map(str::parse).collect()
    }
}
