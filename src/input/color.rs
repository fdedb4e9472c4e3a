//! An opaque sRGB colour, read from any CSS spelling.

use std::{fmt, str::FromStr};

use super::text::excerpt;

/// Red, green and blue in sRGB.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Color(pub [u8; 3]);

impl From<[u8; 3]> for Color {
    fn from(levels: [u8; 3]) -> Self {
        Self(levels)
    }
}

impl FromStr for Color {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // Nested `calc()` and relative colours recurse in the parser, so the length is bounded.
        let parsed = (text.len() <= 80).then(|| csscolorparser::parse(text.trim()).ok()).flatten();
        let [red, green, blue, _] = parsed
            .ok_or_else(|| format!("{} is not a colour; use #rgb, #rrggbb, rgb() or a CSS name", excerpt(text)))?
            .to_rgba8();
        Ok(Self([red, green, blue]))
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [red, green, blue] = self.0;
        write!(f, "#{red:02X}{green:02X}{blue:02X}")
    }
}
