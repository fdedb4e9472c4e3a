//! A rule in the making: the forms chosen so far, and their numbers fitted to every capture at once.

use super::forms::{Form, Number, Shape};
use crate::{
    calibrate::{free::FreeCamera, sightings::Sightings},
    dial::{Dial, FREE},
    input::{Formula, Gauge, Lifts, Quantity, Rule, Scale},
    numbers::{median, rounded},
    scene::{Camera, Givens},
    solve,
};

/// A sighting further off than this is more and more an outlier.
const SCALE_PX: f64 = 0.4;
/// The error of the measuring itself. A rule gains little by bringing a capture's sightings nearer than this.
const NOISE_PX: f64 = 0.13;
/// A capture that a rule fits this much worse than its own camera does may be faulty, so its misfit is capped there.
const ASTRAY_PX: f64 = 0.9;
/// What rounding a number may cost.
const ROUNDING: f64 = 1.0;

/// One capture's sightings, and the camera that fits them alone.
#[derive(Clone)]
pub struct Witness {
    pub sightings: Sightings,
    /// The size of its image, which stands for the phone.
    pub phone: [u32; 2],
    /// That camera as a rule, in the gauges that depend least on the rule's other parts.
    free_rule: Rule,
    free_misfit: f64,
}

impl Witness {
    /// `givens` take the place of the sightings' own, for a rule that crops the image's bands.
    pub fn new(sightings: &Sightings, free: FreeCamera, givens: Givens) -> Self {
        let camera = free.camera(&sightings.givens);
        let scale = |gauge, axis| Scale { gauge, px: Formula::constant(givens.gauge_px(&camera, gauge, axis)) };
        let free_rule = Rule {
            along: scale(Gauge::Length, 1),
            across: Some(scale(Gauge::Breadth, 0)),
            centre_px: [free.centre_px.x, free.centre_px.y - givens.frame.y].map(Formula::constant),
            ..free.rule(givens.radius_m)
        };
        let phone = [sightings.givens.frame.width, sightings.givens.frame.height].map(|px| px as u32);
        let mut witness =
            Self { sightings: Sightings { givens, ..sightings.clone() }, phone, free_rule, free_misfit: 0.0 };
        witness.free_misfit = witness.misfit(camera, sightings.lifts);
        witness
    }

    /// The mean misfit of its sightings.
    fn misfit(&self, camera: Camera, lifts: Lifts) -> f64 {
        let residuals = self.sightings.residuals_px(camera, lifts).zip(self.sightings.weights());
        residuals.map(|(px, weight)| weight * solve::misfit(px, SCALE_PX)).sum::<f64>() / self.weight().max(1e-9)
    }

    fn weight(&self) -> f64 {
        self.sightings.weights().sum()
    }
}

/// A rule, of which the parts that have no form yet are each capture's own.
#[derive(Clone)]
pub struct Draft {
    pub rule: Rule,
    /// The numbers of its lifts. Its form says which marks have which.
    lifts_mm: [f64; 3],
    forms: Vec<Form>,
}

/// Which group of parts a shape is for.
fn slot(shape: &Shape) -> usize {
    match shape {
        Shape::Place { axis, .. } => *axis,
        Shape::Lens { .. } => 2,
        Shape::Across(_) => 3,
        Shape::Lifts { .. } => 4,
    }
}

impl Draft {
    pub fn new() -> Self {
        Self { rule: Rule::DOCUMENTED, lifts_mm: [0.0; 3], forms: Vec::new() }
    }

    pub fn lifts(&self) -> Lifts {
        let lifts = self.forms.iter().find_map(|form| {
            let Shape::Lifts { direction, numbers } = form.shape else { return None };
            let [boh_mm, ellipse_mm, dot_mm] = numbers.map(|number| number.map_or(0.0, |index| self.lifts_mm[index]));
            Some(Lifts { boh_mm, ellipse_mm, dot_mm, direction })
        });
        lifts.unwrap_or(Lifts::NONE)
    }

    pub fn has(&self, form: &Form) -> bool {
        self.forms.contains(form)
    }

    pub fn price(&self) -> f64 {
        self.forms.iter().map(|form| form.price).sum()
    }

    /// The rule for one capture.
    fn rule_for(&self, witness: &Witness) -> Rule {
        let mut rule = witness.free_rule;
        for form in &self.forms {
            match form.shape {
                Shape::Place { axis: 0, .. } => {
                    (rule.centre_px[0], rule.roll_deg, rule.aim_mm[0]) =
                        (self.rule.centre_px[0], self.rule.roll_deg, self.rule.aim_mm[0])
                }
                Shape::Place { .. } => {
                    (rule.centre_px[1], rule.tilt_deg, rule.aim_mm[1]) =
                        (self.rule.centre_px[1], self.rule.tilt_deg, self.rule.aim_mm[1]);
                    rule.centre_of = self.rule.centre_of;
                }
                Shape::Lens { .. } => (rule.distance_mm, rule.along) = (self.rule.distance_mm, self.rule.along),
                Shape::Across(_) => rule.across = self.rule.across,
                Shape::Lifts { .. } => {}
            }
        }
        rule
    }

    /// The misfit, as twice the log of the odds against it. It goes by ratios, so it holds at any level of noise.
    pub fn misfit(&self, witnesses: &[Witness]) -> f64 {
        let [noise, astray] = [NOISE_PX, ASTRAY_PX].map(|px| solve::misfit(px, SCALE_PX));
        let each = witnesses.iter().map(|witness| {
            let misfit = witness.misfit(self.camera(witness), self.lifts());
            // The slight slope beyond the limit still leads a search towards a capture that is astray.
            let limit = witness.free_misfit + astray;
            witness.weight() * ((noise + misfit.min(limit)).ln() + 0.02 * (misfit - limit).max(0.0))
        });
        each.sum()
    }

    /// Whether a capture fits so badly that it may be faulty.
    pub fn is_astray(&self, witness: &Witness) -> bool {
        witness.misfit(self.camera(witness), self.lifts()) > witness.free_misfit + solve::misfit(ASTRAY_PX, SCALE_PX)
    }

    /// How far it is from a capture's marks, apart from the worst few, which may be faulty or badly measured.
    pub fn miss_px(&self, witness: &Witness) -> f64 {
        let mut misses_px: Vec<f64> =
            witness.sightings.residuals_px(self.camera(witness), self.lifts()).map(f64::abs).collect();
        misses_px.sort_by(f64::total_cmp);
        misses_px[misses_px.len() * 4 / 5]
    }

    fn camera(&self, witness: &Witness) -> Camera {
        witness.sightings.givens.camera(&self.rule_for(witness))
    }

    /// The same forms, with nothing kept of their numbers.
    pub fn afresh(&self, witnesses: &[Witness]) -> Option<Self> {
        let (lifts, rest): (Vec<&Form>, Vec<&Form>) =
            self.forms.iter().partition(|form| matches!(form.shape, Shape::Lifts { .. }));
        lifts.into_iter().chain(rest).try_fold(Self::new(), |draft, form| draft.with(form, witnesses))
    }

    /// The same draft with one form in place of any other for its parts, fitted. `None` if a record lacks what it needs.
    pub fn with(&self, form: &Form, witnesses: &[Witness]) -> Option<Self> {
        let mut next = self.clone();
        next.forms.retain(|other| slot(&other.shape) != slot(&form.shape));
        next.forms.push(form.clone());
        let rule = &mut next.rule;
        let usual = |value: fn(&Rule) -> f64| {
            median(witnesses.iter().map(|witness| value(&self.rule_for(witness)))).unwrap_or(0.0)
        };
        let turn = |number, value| if form.free.contains(&number) { usual(value) } else { 0.0 };
        match form.shape {
            Shape::Place { axis, centre, centre_of } => {
                rule.centre_px[axis] = centre;
                rule.centre_of = centre_of.unwrap_or(rule.centre_of);
                rule.aim_mm[axis] = 0.0;
                if axis == 0 {
                    rule.roll_deg = turn(Number::Roll, |rule| rule.roll_deg)
                } else {
                    rule.tilt_deg = turn(Number::Tilt, |rule| rule.tilt_deg)
                }
            }
            Shape::Lens { distance, along } => (rule.distance_mm, rule.along) = (distance, along),
            Shape::Across(across) => rule.across = across,
            Shape::Lifts { .. } => next.lifts_mm = [0.0; 3],
        }
        let formulas = form.free.iter().filter_map(|&number| next.quantity(number));
        if next
            .rule
            .quantities()
            .chain(formulas)
            .any(|quantity| witnesses.iter().any(|witness| witness.sightings.givens.quantity(quantity).is_none()))
        {
            return None;
        }
        // The numbers are started in order, so the second term of a formula gets only what the first leaves
        // unexplained.
        for &number in &form.free {
            next.start(number, witnesses);
        }
        let dials = next.dials(&witnesses[0].sightings.givens);
        Some(next.fitted(&dials, witnesses))
    }

    /// The formula that a number is in, and the index of its term.
    fn formula(&mut self, number: Number) -> Option<(&mut Formula, usize)> {
        match number {
            Number::Distance(term) => Some((self.rule.distance_mm.as_mut()?, term)),
            Number::Along(term) => Some((&mut self.rule.along.px, term)),
            Number::Across(term) => Some((&mut self.rule.across.as_mut()?.px, term)),
            Number::Centre { axis, term } => Some((&mut self.rule.centre_px[axis], term)),
            _ => None,
        }
    }

    /// What a number multiplies, if it is in a formula.
    fn quantity(&self, number: Number) -> Option<Quantity> {
        self.clone().formula(number).map(|(formula, term)| formula.0[term].of)
    }

    /// A dial for each number that its forms leave free. `givens` are those of a typical capture.
    fn dials(&self, givens: &Givens) -> Vec<Dial<Self, f64>> {
        const LIFTS_MM: (f64, f64) = (0.0, 5.0);
        const TURNS_DEG: (f64, f64) = (-45.0, 45.0);
        const AIMS_MM: (f64, f64) = (-150.0, 150.0);
        let dial = |&number: &Number| {
            let step = self.quantity(number).and_then(|of| givens.quantity(of)).unwrap_or(1.0).recip();
            let factor = |factor: fn(&mut Self, usize) -> &mut f64, term| Dial::nth(factor, term, step, FREE);
            match number {
                Number::Lift(index) => {
                    Dial::nth(|draft: &mut Self, index| &mut draft.lifts_mm[index], index, 0.3, LIFTS_MM)
                }
                Number::Roll => Dial::new(|draft: &mut Self| &mut draft.rule.roll_deg, 0.1, TURNS_DEG),
                Number::Tilt => Dial::new(|draft: &mut Self| &mut draft.rule.tilt_deg, 0.1, TURNS_DEG),
                Number::Aim(axis) => {
                    Dial::nth(|draft: &mut Self, axis| &mut draft.rule.aim_mm[axis], axis, 0.3, AIMS_MM)
                }
                Number::Centre { axis: 0, term } => factor(|draft, n| &mut draft.rule.centre_px[0].0[n].factor, term),
                Number::Centre { term, .. } => factor(|draft, n| &mut draft.rule.centre_px[1].0[n].factor, term),
                Number::Along(term) => factor(|draft, n| &mut draft.rule.along.px.0[n].factor, term),
                // A form frees a number of these two only if it has set them, so nothing is ever inserted.
                Number::Across(term) => {
                    factor(|draft, n| &mut draft.rule.across.get_or_insert(draft.rule.along).px.0[n].factor, term)
                }
                Number::Distance(term) => factor(
                    |draft, n| &mut draft.rule.distance_mm.get_or_insert(Formula::constant(0.0)).0[n].factor,
                    term,
                ),
            }
        };
        self.forms.iter().flat_map(|form| &form.free).map(dial).collect()
    }

    /// Gives one of a formula's numbers its starting value: the median of what each capture's own camera needs it to
    /// be.
    fn start(&mut self, number: Number, witnesses: &[Witness]) {
        let draft = self.clone();
        // A divisor's number starts where its form has it.
        let Some((formula, term)) = self.formula(number).filter(|&(_, term)| term < Formula::DIVISOR) else { return };
        let wanted = witnesses.iter().map(|witness| {
            let givens = &witness.sightings.givens;
            let free_rule = witness.free_rule;
            let rule = draft.rule_for(witness);
            let sized = givens.camera(&Rule { along: free_rule.along, across: free_rule.across, ..rule });
            let target = match number {
                Number::Distance(_) => givens.distance_m(&free_rule) * 1000.0,
                Number::Along(_) => givens.gauge_px(&sized, rule.along.gauge, 1),
                Number::Across(_) => {
                    givens.gauge_px(&sized, rule.across.map_or(Gauge::Breadth, |scale| scale.gauge), 0)
                }
                Number::Centre { axis, .. } => free_rule.centre_px[axis].0[0].factor,
                _ => 0.0,
            };
            let quantity = |of| givens.quantity(of).unwrap_or(1.0);
            formula.0[term].factor + (target - formula.value(quantity)) / quantity(formula.0[term].of)
        });
        let factor = median(wanted).unwrap_or(1.0);
        formula.0[term].factor = factor;
    }

    fn fitted(self, dials: &[Dial<Self, f64>], witnesses: &[Witness]) -> Self {
        let weights: Vec<f64> = witnesses.iter().flat_map(|witness| witness.sightings.weights()).collect();
        let residuals = |draft: &Self| {
            let mut all = Vec::with_capacity(weights.len());
            for witness @ Witness { sightings, .. } in witnesses {
                all.extend(sightings.residuals_px(sightings.givens.camera(&draft.rule_for(witness)), draft.lifts()));
            }
            all
        };
        solve::robust(self, dials, &weights, SCALE_PX, residuals).value
    }

    /// The same with each number cut to the fewest decimals that cost next to nothing, as a programmer would have them.
    pub fn rounded(&self, witnesses: &[Witness]) -> Self {
        const MOST_DECIMALS: i32 = 5;
        let mut free = self.dials(&witnesses[0].sightings.givens);
        let mut best = self.clone().fitted(&free, witnesses);
        while !free.is_empty() {
            let dial = free.remove(0);
            let allowed = best.misfit(witnesses) + ROUNDING;
            let cut = |decimals| {
                let mut cut = best.clone();
                let number = dial.of(&mut cut);
                *number = rounded(*number, decimals);
                cut.fitted(&free, witnesses)
            };
            best = (0..MOST_DECIMALS)
                .map(cut)
                .find(|cut| cut.misfit(witnesses) <= allowed)
                .unwrap_or_else(|| cut(MOST_DECIMALS));
        }
        best
    }
}
