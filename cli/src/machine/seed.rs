//! What names a schedule.

use std::fmt::{self, Display, Formatter};
use std::str::FromStr;

use super::number::number;

/// A seed, written as `17`, or as `17.a04` once its schedule has been shrunk.
#[derive(Clone, Copy, PartialEq)]
pub struct Seed {
    /// What the checker draws its choices from.
    pub number: u32,
    /// A bit for each class of the switches that it chooses: only these are made.
    pub holds: u32,
}

impl Seed {
    /// A seed with all its switches.
    pub fn whole(number: u32) -> Self {
        Self { number, holds: u32::MAX }
    }
}

impl FromStr for Seed {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (first, holds) = text.split_once('.').unwrap_or((text, "ffffffff"));
        let holds = u32::from_str_radix(holds, 16)
            .map_err(|_| "it must be a whole number, or a seed as `explore` prints it")?;
        Ok(Self { number: number(0, u32::MAX)(first)?, holds })
    }
}

impl Display for Seed {
    fn fmt(&self, out: &mut Formatter) -> fmt::Result {
        match self.holds {
            u32::MAX => write!(out, "{}", self.number),
            holds => write!(out, "{}.{holds:x}", self.number),
        }
    }
}
