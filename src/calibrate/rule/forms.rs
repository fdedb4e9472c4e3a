//! The forms that each part of a rule may take, and what each costs.
//!
//! A part is one gauge or place, set to a multiple of one quantity, perhaps with a margin. Every pairing that makes
//! sense is made here, so no app has a form of its own. Prices are in the units of [`super::Fitted::score`].

use std::mem::discriminant;

use crate::input::{CentreOf, Formula, Gauge, LiftDirection, Quantity, Scale};

/// The price of each number that is fitted. It is about what one would gain by fitting the noise of six captures.
const NUMBER: f64 = 7.0;

/// Names a number of a rule that can be fitted. One that is in a formula has the index of its term.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Number {
    Distance(usize),
    Along(usize),
    Across(usize),
    Centre { axis: usize, term: usize },
    Roll,
    Tilt,
    Aim(usize),
    Lift(usize),
}

/// The parts of a rule that are chosen together, since a change in one can mimic a change in another.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Shape {
    /// The roll (axis 0) or the tilt (1), the aim and the centre along one of the image's axes.
    Place {
        axis: usize,
        centre: Formula,
        centre_of: Option<CentreOf>,
    },
    Lens {
        distance: Option<Formula>,
        along: Scale,
    },
    Across(Option<Scale>),
    /// Which of the draft's lifts the BOHs have, the ellipses and the dots.
    Lifts {
        direction: LiftDirection,
        numbers: [Option<usize>; 3],
    },
}

/// One way to write some parts.
#[derive(Debug, Clone, PartialEq)]
pub struct Form {
    pub shape: Shape,
    pub free: Vec<Number>,
    pub price: f64,
}

impl Form {
    /// The most numbers that it fits in any one formula.
    pub fn numbers_in_a_formula(&self) -> usize {
        let is_a_term =
            |number: &&Number| !matches!(number, Number::Roll | Number::Tilt | Number::Aim(_) | Number::Lift(_));
        let count =
            |number: &Number| self.free.iter().filter(|other| discriminant(*other) == discriminant(number)).count();
        self.free.iter().filter(is_a_term).map(count).max().unwrap_or(0)
    }
}

/// A formula, which of its terms are fitted, and its price.
#[derive(Clone, Copy)]
struct Pattern(Formula, &'static [usize], f64);

impl Pattern {
    fn exactly(factor: f64, of: Quantity, price: f64) -> Self {
        Self(Formula::of(factor, of), &[], price)
    }

    fn times(of: Quantity, price: f64) -> Self {
        Self(Formula::of(1.0, of), &[0], price + NUMBER)
    }

    /// With a margin of a fixed size, which is a little less likely than a share.
    fn offset(self) -> Self {
        Self(self.0.plus(0.0, Quantity::One), if self.1.is_empty() { &[1] } else { &[0, 1] }, self.2 + NUMBER + 1.0)
    }

    /// A part of the screen with padding round it, which is a fixed number of the phone's own points.
    fn padded(whole: Quantity, part: Quantity, price: f64) -> Self {
        /// Where the search for the padding starts. A toolbar is about this high.
        const USUAL_POINTS: f64 = 56.0;
        Self(Formula::padded(whole, part, USUAL_POINTS), &[Formula::DIVISOR + 1], price + NUMBER)
    }

    /// What is left of one side of the image by a strip whose size goes by the other side.
    fn beside_a_strip(side: Quantity, other: Quantity, price: f64) -> Self {
        Self(Formula::of(1.0, side).plus(0.0, other), &[1], price + NUMBER)
    }

    /// The quantity itself, a multiple of it, it with a margin, and both.
    fn all(of: Quantity, price: f64) -> [Self; 4] {
        let [exactly, times] = [Self::exactly(1.0, of, price), Self::times(of, price)];
        [exactly, times, exactly.offset(), times.offset()]
    }

    fn free(self, number: impl Fn(usize) -> Number) -> impl Iterator<Item = Number> {
        self.1.iter().map(move |&term| number(term))
    }
}

/// The ways to read the FOV: vertical, horizontal and diagonal. Each has the quantity for the distance at which the
/// core fills that FOV, the one for its focal length, and a price. Vertical is free, so it wins a tie.
const FOVS: [(Quantity, Quantity, f64); 3] = [
    (Quantity::Fill, Quantity::Focal, 0.0),
    (Quantity::FillAcross, Quantity::FocalAcross, 2.0),
    (Quantity::FillDiagonal, Quantity::FocalDiagonal, 4.0),
];
/// The record's own sizes cost more than the image's: a rule that uses them cannot find them wrong, and they may be
/// in a phone's own points.
const SCREEN: f64 = 10.0;

fn distances() -> Vec<Option<Pattern>> {
    let from_surface = |pattern: Pattern| Pattern(pattern.0.plus(1.0, Quantity::Radius), pattern.1, pattern.2);
    let mut from_axis = vec![Pattern::times(Quantity::One, 0.0)];
    from_axis.extend(
        FOVS.iter().flat_map(|&(fill, _, price)| [Pattern::exactly(1.0, fill, price), Pattern::times(fill, price)]),
    );
    // The documents have the surface fill the FOV, and a fixed distance is more often to the axis.
    let either = from_axis.into_iter().flat_map(|pattern| {
        let is_fixed = pattern.0.0[0].of == Quantity::One;
        [
            Pattern(pattern.0, pattern.1, pattern.2 + f64::from(!is_fixed) / 2.0),
            from_surface(Pattern(pattern.0, pattern.1, pattern.2 + f64::from(is_fixed))),
        ]
    });
    let rare = [Pattern::times(Quantity::Radius, 4.0), Pattern::exactly(1.0, Quantity::ArcDistance, 2.0 * NUMBER)];
    either.chain(rare).map(Some).chain([None]).collect()
}

/// The scales along the core.
fn alongs() -> Vec<(Gauge, Pattern)> {
    let mut all = Vec::new();
    for (_, focal, price) in FOVS {
        all.extend(
            [Pattern::exactly(1.0, focal, price), Pattern::times(focal, price + 1.0)]
                .map(|pattern| (Gauge::Lens, pattern)),
        );
    }
    let sizes = [
        (Quantity::Height, 0.2),
        (Quantity::Width, 3.0),
        (Quantity::ScreenHeight, SCREEN),
        (Quantity::ScreenWidth, SCREEN + 1.0),
    ];
    for (size, price) in sizes {
        all.extend(Pattern::all(size, price).map(|pattern| (Gauge::Length, pattern)));
        all.extend(Pattern::all(size, price + 0.5).into_iter().take(3).map(|pattern| (Gauge::Axis, pattern)));
        all.push((Gauge::Lens, Pattern::times(size, price + 1.0)));
    }
    for pattern in [
        Pattern::padded(Quantity::Height, Quantity::ScreenHeight, SCREEN / 2.0),
        Pattern::beside_a_strip(Quantity::Height, Quantity::Width, 4.0),
    ] {
        all.push((Gauge::Length, pattern));
    }
    all.extend(Pattern::all(Quantity::Width, 2.0).into_iter().take(3).map(|pattern| (Gauge::Breadth, pattern)));
    all.extend([Gauge::Length, Gauge::Axis, Gauge::Lens].map(|gauge| (gauge, Pattern::times(Quantity::One, 4.0))));
    all.push((Gauge::Axis, Pattern::times(Quantity::Focal, 4.0)));
    all
}

/// Every distance with every scale along the core. With no perspective to see, only the scales.
pub fn lenses(has_perspective: bool) -> Vec<Form> {
    /// Of an orthographic view.
    const ORTHOGRAPHIC: f64 = 1.0;
    let mut forms = Vec::new();
    for distance in distances().into_iter().filter(|distance| has_perspective || distance.is_none()) {
        for (gauge, along) in alongs().into_iter().filter(|(gauge, _)| distance.is_some() || *gauge != Gauge::Lens) {
            forms.push(Form {
                shape: Shape::Lens { distance: distance.map(|pattern| pattern.0), along: Scale { gauge, px: along.0 } },
                free: distance
                    .into_iter()
                    .flat_map(|pattern| pattern.free(Number::Distance))
                    .chain(along.free(Number::Along))
                    .collect(),
                price: distance.map_or(ORTHOGRAPHIC, |pattern| pattern.2) + along.2,
            });
        }
    }
    forms
}

/// The scales across the core. An unwrap is as likely to fill the image's width as to have square pixels.
pub fn acrosses(has_perspective: bool) -> Vec<Form> {
    let sizes = [(Quantity::Width, 0.0), (Quantity::ScreenWidth, SCREEN), (Quantity::ScreenHeight, SCREEN + 1.0)];
    let padded = Pattern::padded(Quantity::Width, Quantity::ScreenWidth, SCREEN / 2.0);
    let breadths = sizes.into_iter().flat_map(|(size, price)| Pattern::all(size, price)).chain([padded]);
    let breadths = breadths.map(|pattern| (Gauge::Breadth, pattern));
    let others = [Gauge::Turn, Gauge::Axis, Gauge::Lens].into_iter().flat_map(|gauge| {
        [Quantity::Width, Quantity::Height, Quantity::Focal, Quantity::FocalAcross]
            .map(|size| (gauge, Pattern::times(size, 2.0)))
    });
    let stretch = if has_perspective { 3.0 } else { -1.0 };
    let stretched = breadths.chain(others).map(|(gauge, pattern)| Form {
        shape: Shape::Across(Some(Scale { gauge, px: pattern.0 })),
        free: pattern.free(Number::Across).collect(),
        price: pattern.2 + stretch,
    });
    [Form { shape: Shape::Across(None), free: Vec::new(), price: 0.0 }].into_iter().chain(stretched).collect()
}

/// Where the core lies across the image (`axis` 0) or down it (1), and how the camera is turned in that plane.
pub fn places(axis: usize, has_perspective: bool) -> Vec<Form> {
    /// A shadow or a highlight shifts every mark by a tenth of a pixel, which should not pass for the camera.
    const CENTRE: f64 = 2.5;
    let [side, other] = [axis, 1 - axis].map(|axis| [Quantity::Width, Quantity::Height][axis]);
    let middle = Pattern::exactly(0.5, side, 0.0);
    let centres = [
        middle,
        Pattern::times(side, 0.0),
        middle.offset(),
        Pattern(middle.0.plus(0.0, other), &[1], NUMBER + 2.0),
        Pattern::times(other, 2.0),
        Pattern::beside_a_strip(side, other, 3.0),
        Pattern::times(Quantity::One, 4.0),
        Pattern::times(side, 0.0).offset(),
    ];
    let turn = [Number::Roll, Number::Tilt][axis];
    let turns: [&[Number]; 4] = [&[], &[Number::Aim(axis)], &[turn], &[turn, Number::Aim(axis)]];
    let mut forms = Vec::new();
    for (centre, turned) in turns
        .into_iter()
        .take(if has_perspective { 4 } else { 2 })
        .flat_map(|turned| centres.map(|centre| (centre, turned)))
    {
        // Only a tilt moves the outline's middle much from the core's.
        let anchors: &[_] = match (axis, turned.contains(&turn)) {
            (0, _) => &[None],
            (_, false) => &[Some(CentreOf::View)],
            (_, true) => &[Some(CentreOf::View), Some(CentreOf::Outline)],
        };
        forms.extend(anchors.iter().map(|&centre_of| Form {
            shape: Shape::Place { axis, centre: centre.0, centre_of },
            free: centre.free(|term| Number::Centre { axis, term }).chain(turned.iter().copied()).collect(),
            price: CENTRE * centre.2
                + CENTRE * (NUMBER + 1.5) * turned.len() as f64
                + f64::from(centre_of == Some(CentreOf::Outline)),
        }));
    }
    forms
}

/// The lifts, the richest first.
pub fn lifts(has_perspective: bool) -> Vec<Form> {
    let form = |direction, numbers: [Option<usize>; 3]| {
        let count = numbers.into_iter().flatten().max().map_or(0, |last| last + 1);
        let price = (NUMBER + 1.0) * count as f64;
        Form { shape: Shape::Lifts { direction, numbers }, free: (0..count).map(Number::Lift).collect(), price }
    };
    let [first, second] = [Some(0), Some(1)];
    let shares =
        [[first, second, second], [first; 3], [None, first, first], [first, first, second], [first, first, None]];
    let lifted = [LiftDirection::Outward, LiftDirection::Plane]
        .into_iter()
        .flat_map(|direction| shares.map(|numbers| form(direction, numbers)))
        .chain([LiftDirection::Outward, LiftDirection::Camera].map(|direction| form(direction, [first, None, None])))
        .chain([form(LiftDirection::Camera, [first; 3])]);
    lifted.filter(|_| has_perspective).chain([form(LiftDirection::Outward, [None; 3])]).collect()
}
