//! A number that follows from a record and the size of its image, such as `0.85 height - 16`.

use std::{fmt, str::FromStr};

use crate::input::text::excerpt;

/// Something that a formula can be written in. `docs/calibrate.md` defines each.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Quantity {
    One,
    Radius,
    Fill,
    FillAcross,
    FillDiagonal,
    ArcDistance,
    Width,
    Height,
    ScreenWidth,
    ScreenHeight,
    Focal,
    FocalAcross,
    FocalDiagonal,
}

impl Quantity {
    /// Those in millimetres.
    pub const LENGTHS: &[(&str, Self)] = &[
        ("radius", Self::Radius),
        ("fill", Self::Fill),
        ("fill_across", Self::FillAcross),
        ("fill_diagonal", Self::FillDiagonal),
        ("arc_distance", Self::ArcDistance),
    ];
    /// Those in pixels.
    pub const SIZES: &[(&str, Self)] = &[
        ("width", Self::Width),
        ("height", Self::Height),
        ("screen_width", Self::ScreenWidth),
        ("screen_height", Self::ScreenHeight),
        ("focal", Self::Focal),
        ("focal_across", Self::FocalAcross),
        ("focal_diagonal", Self::FocalDiagonal),
    ];

    /// Whether it changes with the record's FOV.
    pub fn follows_fov(self) -> bool {
        use Quantity::*;
        matches!(self, Fill | FillAcross | FillDiagonal | Focal | FocalAcross | FocalDiagonal)
    }

    fn name(self) -> &'static str {
        Self::LENGTHS.iter().chain(Self::SIZES).find(|(_, quantity)| *quantity == self).map_or("", |(name, _)| name)
    }
}

/// A multiple of a quantity.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Term {
    pub factor: f64,
    pub of: Quantity,
}

/// The sum of two terms. One that is not needed is zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Formula(pub [Term; 2]);

impl Formula {
    const NOTHING: Term = Term { factor: 0.0, of: Quantity::One };

    pub const fn of(factor: f64, of: Quantity) -> Self {
        Self([Term { factor, of }, Self::NOTHING])
    }

    pub const fn constant(value: f64) -> Self {
        Self::of(value, Quantity::One)
    }

    /// The same with this for its second term.
    pub const fn plus(self, factor: f64, of: Quantity) -> Self {
        Self([self.0[0], Term { factor, of }])
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.0.into_iter().filter(|term| term.factor != 0.0)
    }

    pub fn value(&self, quantity: impl Fn(Quantity) -> f64) -> f64 {
        self.terms().map(|term| term.factor * quantity(term.of)).sum()
    }

    /// Reads a formula in these quantities.
    pub fn parse(text: &str, known: &[(&str, Quantity)]) -> Result<Self, String> {
        let refuse = || {
            let names: Vec<&str> = known.iter().map(|(name, _)| *name).collect();
            let example = format!("0.9 {} + 8", names[1]);
            format!("is {}; expected one or two terms, as in `{example}`, in {}", excerpt(text), names.join(", "))
        };
        let spaced = text.replace('*', " ").replace('+', " + ").replace('-', " + -");
        let mut terms = Vec::new();
        for (index, part) in spaced.split('+').map(str::trim).enumerate() {
            if index == 0 && part.is_empty() {
                continue;
            }
            let (sign, part) = part.strip_prefix('-').map_or((1.0, part), |rest| (-1.0, rest.trim()));
            let (number, name) = part.split_at(part.find(char::is_alphabetic).unwrap_or(part.len()));
            let named = known.iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, of)| *of);
            let of = if name.is_empty() { Some(Quantity::One) } else { named };
            let factor = if number.is_empty() && !name.is_empty() { Ok(1.0) } else { f64::from_str(number.trim()) };
            let (of, factor) = of.zip(factor.ok().filter(|factor| *factor < 1e7)).ok_or_else(refuse)?;
            terms.push(Term { factor: sign * factor, of });
        }
        match terms[..] {
            [only] => Ok(Self([only, Self::NOTHING])),
            [first, second] => Ok(Self([first, second])),
            _ => Err(refuse()),
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        for Term { factor, of } in self.terms() {
            text += match (text.is_empty(), factor < 0.0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let number =
                if factor.abs() == 1.0 && of != Quantity::One { String::new() } else { factor.abs().to_string() };
            text += format!("{number} {}", of.name()).trim();
        }
        f.pad(if text.is_empty() { "0" } else { &text })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_formula_reads_back_and_has_its_value() {
        let quantity = |of| if of == Quantity::One { 1.0 } else { 1000.0 };
        for (text, printed, value) in [
            ("height", "height", 1000.0),
            ("0.85*Height-16", "0.85 height - 16", 834.0),
            ("-2.5 + width", "-2.5 + width", 997.5),
            ("412", "412", 412.0),
        ] {
            let formula = Formula::parse(text, Quantity::SIZES).unwrap();
            assert_eq!((formula.to_string().as_str(), formula.value(quantity)), (printed, value));
        }
    }

    #[test]
    fn a_bad_formula_lists_the_quantities() {
        for text in ["", "radius", "1 + 2 + 3", "height +", "2 3 height", "height / 2", "nan", "1e400"] {
            let cause = Formula::parse(text, Quantity::SIZES).unwrap_err();
            assert!(cause.contains("screen_width"), "{text}: {cause}");
        }
    }
}
