//! A number that follows from a record and the size of its image, such as `0.85 height - 16`.
//!
//! Whatever arithmetic it was typed as, it is held as one sum over another. So two ways to write a formula compare as equal.

use std::{fmt, iter::Peekable, vec};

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

/// The most terms above a formula's line, and below it.
const SIDE: usize = 4;
/// A longer text is no formula. The limit also bounds how deep its brackets go.
const LONGEST_BYTES: usize = 200;
/// No length in millimetres and no size in pixels is as large.
const LARGEST: f64 = 1e7;

/// A multiple of a quantity, or of the product of two.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Term {
    pub factor: f64,
    pub of: Quantity,
    by: Quantity,
}

impl Term {
    const NOTHING: Self = Self::new(0.0, Quantity::One);

    const fn new(factor: f64, of: Quantity) -> Self {
        Self { factor, of, by: Quantity::One }
    }

    /// `None` if the product has more than two quantities.
    fn times(self, other: Self) -> Option<Self> {
        let mut all = [self.of, self.by, other.of, other.by].into_iter().filter(|&of| of != Quantity::One);
        let [of, by] = [all.next(), all.next()].map(|of| of.unwrap_or(Quantity::One));
        all.next().is_none().then_some(Self { factor: self.factor * other.factor, of, by })
    }
}

/// A sum of terms, divided by another from [`Self::DIVISOR`] on if that has any. A term that is not needed is zero.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Formula(pub [Term; 2 * SIDE]);

impl Formula {
    /// The index of the divisor's first term.
    pub const DIVISOR: usize = SIDE;

    pub const fn of(factor: f64, of: Quantity) -> Self {
        let mut terms = [Term::NOTHING; 2 * SIDE];
        terms[0] = Term::new(factor, of);
        Self(terms)
    }

    pub const fn constant(value: f64) -> Self {
        Self::of(value, Quantity::One)
    }

    /// The same with this for its second term.
    pub const fn plus(mut self, factor: f64, of: Quantity) -> Self {
        self.0[1] = Term::new(factor, of);
        self
    }

    /// `whole * part / (part + padding)`. That is the size of a part in the image, if it and its padding are in a
    /// phone's own points.
    pub const fn padded(whole: Quantity, part: Quantity, padding: f64) -> Self {
        let mut formula = Self::of(1.0, whole);
        formula.0[0].by = part;
        formula.0[SIDE] = Term::new(1.0, part);
        formula.0[SIDE + 1] = Term::new(padding, Quantity::One);
        formula
    }

    /// The terms above the line, and those below it.
    fn sides(&self) -> [impl Iterator<Item = &Term>; 2] {
        [&self.0[..SIDE], &self.0[SIDE..]].map(|terms| terms.iter().filter(|term| term.factor != 0.0))
    }

    /// Its terms, if it is just a sum of multiples.
    pub fn as_sum(&self) -> Option<Vec<Term>> {
        let [above, mut below] = self.sides();
        let terms: Vec<Term> = above.copied().collect();
        (below.next().is_none() && terms.iter().all(|term| term.by == Quantity::One)).then_some(terms)
    }

    /// Every quantity that it is written in.
    pub fn quantities(self) -> impl Iterator<Item = Quantity> {
        self.0.into_iter().filter(|term| term.factor != 0.0).flat_map(|term| [term.of, term.by])
    }

    pub fn value(&self, quantity: impl Fn(Quantity) -> f64) -> f64 {
        let [above, below] = self
            .sides()
            .map(|terms| terms.map(|term| term.factor * quantity(term.of) * quantity(term.by)).reduce(|a, b| a + b));
        // A divisor of zero would make every pixel of the camera no number at all.
        Some(above.unwrap_or(0.0) / below.unwrap_or(1.0)).filter(|value| value.is_finite()).unwrap_or(0.0)
    }

    /// Reads a formula in these quantities.
    pub fn parse(text: &str, known: &[(&str, Quantity)]) -> Result<Self, String> {
        let read = || {
            let mut reader = Reader(tokens(text, known)?.into_iter().peekable());
            reader.sum().filter(|_| reader.0.peek().is_none())?.packed()
        };
        (text.len() <= LONGEST_BYTES).then(read).flatten().ok_or_else(|| {
            let names: Vec<&str> = known.iter().map(|(name, _)| *name).collect();
            format!(
                "is {}; expected a short formula with + - * / and brackets, as in `0.9 {} + 8`, in {}",
                excerpt(text),
                names[1],
                names.join(", ")
            )
        })
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Token {
    Number(f64),
    Name(Quantity),
    Sign(char),
}

fn tokens(text: &str, known: &[(&str, Quantity)]) -> Option<Vec<Token>> {
    let mut tokens = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let run = |is_in: fn(char) -> bool| rest.find(|c| !is_in(c)).unwrap_or(rest.len());
        let (length, token) = if first.is_ascii_digit() || first == '.' {
            let length = run(|c| c.is_ascii_digit() || ".eE".contains(c));
            (length, Token::Number(rest[..length].parse().ok()?))
        } else if first.is_ascii_alphabetic() {
            let length = run(|c| c.is_ascii_alphabetic() || c == '_');
            (length, Token::Name(known.iter().find(|(name, _)| name.eq_ignore_ascii_case(&rest[..length]))?.1))
        } else {
            (first.len_utf8(), Token::Sign(if first == '×' { '*' } else { first }))
        };
        tokens.push(token);
        rest = rest[length..].trim_start();
    }
    Some(tokens)
}

/// A formula while it is read. Each step gives `None` if the text is no formula, or if the result is too long.
struct Ratio {
    above: Vec<Term>,
    below: Vec<Term>,
}

/// The sum of some terms, with like ones joined.
fn gathered(terms: impl IntoIterator<Item = Option<Term>>) -> Option<Vec<Term>> {
    let mut sum: Vec<Term> = Vec::new();
    for term in terms {
        let term = term?;
        match sum.iter_mut().find(|it| [(it.of, it.by), (it.by, it.of)].contains(&(term.of, term.by))) {
            Some(like) => like.factor += term.factor,
            None => sum.push(term),
        }
    }
    sum.retain(|term| term.factor != 0.0);
    (sum.len() <= SIDE).then_some(sum)
}

fn product(first: &[Term], second: &[Term]) -> Option<Vec<Term>> {
    gathered(first.iter().flat_map(|a| second.iter().map(|&b| a.times(b))))
}

impl Ratio {
    fn of(factor: f64, of: Quantity) -> Self {
        Self { above: vec![Term::new(factor, of)], below: vec![Term::new(1.0, Quantity::One)] }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        Some(Self { above: product(&self.above, &other.above)?, below: product(&self.below, &other.below)? })
    }

    fn negated(&self) -> Option<Self> {
        self.times(&Self::of(-1.0, Quantity::One))
    }

    fn plus(&self, other: &Self) -> Option<Self> {
        let crossed = [product(&self.above, &other.below)?, product(&other.above, &self.below)?].concat();
        Some(Self { above: gathered(crossed.into_iter().map(Some))?, below: product(&self.below, &other.below)? })
    }

    fn packed(mut self) -> Option<Formula> {
        match self.below[..] {
            [] => return None,
            [Term { factor, of: Quantity::One, .. }] => {
                self.above.iter_mut().for_each(|term| term.factor /= factor);
                self.below.clear();
            }
            _ => {}
        }
        let mut formula = Formula::constant(0.0);
        formula.0[..self.above.len()].copy_from_slice(&self.above);
        formula.0[SIDE..SIDE + self.below.len()].copy_from_slice(&self.below);
        formula.0.iter().all(|term| term.factor.abs() < LARGEST).then_some(formula)
    }
}

struct Reader(Peekable<vec::IntoIter<Token>>);

impl Reader {
    fn takes(&mut self, sign: char) -> bool {
        self.0.next_if_eq(&Token::Sign(sign)).is_some()
    }

    fn sum(&mut self) -> Option<Ratio> {
        let mut sum = self.product()?;
        while matches!(self.0.peek(), Some(Token::Sign('+' | '-'))) {
            sum = sum.plus(&self.product()?)?;
        }
        Some(sum)
    }

    /// A name or a bracket needs no `*` before it.
    fn product(&mut self) -> Option<Ratio> {
        let mut product = self.factor()?;
        loop {
            product = if self.takes('/') {
                let Ratio { above, below } = self.factor()?;
                product.times(&Ratio { above: below, below: above })?
            } else if self.takes('*') || matches!(self.0.peek(), Some(Token::Name(_) | Token::Sign('('))) {
                product.times(&self.factor()?)?
            } else {
                return Some(product);
            };
        }
    }

    fn factor(&mut self) -> Option<Ratio> {
        match self.0.next()? {
            Token::Number(value) => Some(Ratio::of(value, Quantity::One)),
            Token::Name(of) => Some(Ratio::of(1.0, of)),
            Token::Sign('+') => self.factor(),
            Token::Sign('-') => self.factor()?.negated(),
            Token::Sign('(') => self.sum().filter(|_| self.takes(')')),
            Token::Sign(_) => None,
        }
    }
}

impl fmt::Display for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [above, below] = self.sides().map(|terms| {
            let mut text = String::new();
            for &Term { factor, of, by } in terms {
                text += match (text.is_empty(), factor < 0.0) {
                    (true, false) => "",
                    (true, true) => "-",
                    (false, false) => " + ",
                    (false, true) => " - ",
                };
                let is_bare = factor.abs() == 1.0 && of != Quantity::One;
                let number = if is_bare { String::new() } else { factor.abs().to_string() };
                let times = if by == Quantity::One { "" } else { " * " };
                text += format!("{number} {}{times}{}", of.name(), by.name()).trim();
            }
            text
        });
        f.pad(&match self.sides().map(Iterator::count) {
            [0, _] => "0".into(),
            [_, 0] => above,
            [1, _] => format!("{above} / ({below})"),
            _ => format!("({above}) / ({below})"),
        })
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
            ("(height - 40) / 2", "0.5 height - 20", 480.0),
            ("3/4 width", "0.75 width", 750.0),
            ("height × screen_height / (screen_height + 250)", "height * screen_height / (screen_height + 250)", 800.0),
            ("width / height * 9 - 1", "(9 width - height) / (height)", 8.0),
            ("width / (width - height)", "width / (width - height)", 0.0),
        ] {
            let formula = Formula::parse(text, Quantity::SIZES).unwrap();
            assert_eq!((formula.to_string().as_str(), formula.value(quantity)), (printed, value));
            assert_eq!(Formula::parse(printed, Quantity::SIZES), Ok(formula));
        }
    }

    #[test]
    fn a_bad_formula_lists_the_quantities() {
        for text in ["", "radius", "(height", "height +", "2 3 height", "height / 0", "nan", "1e400", &"(".repeat(9000)]
        {
            let cause = Formula::parse(text, Quantity::SIZES).unwrap_err();
            assert!(cause.contains("screen_width"), "{text}: {cause}");
        }
    }
}
