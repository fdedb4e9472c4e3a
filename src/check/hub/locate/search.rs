//! Takes seeds through ever finer stages, and keeps those under which the rock correlates best.

use glam::DVec2;
use rayon::prelude::*;

use super::{
    Knob, Layout, Pose, fit,
    patch::{Pair, Patch, Place},
};
use crate::{
    compare,
    input::Rect,
    locate::pyramid::Pyramid,
    scene::{LENGTH_M, Path},
};

/// How finely the texture is cut into patches.
#[derive(Clone, Copy)]
pub struct Grain {
    /// How many samples span the core's length.
    pub rows: f64,
    /// How many samples apart the patches are.
    pub stride: f64,
}

const SEED_STAGE: Grain = Grain { rows: 128.0, stride: 9.0 };
pub const STAGES: [Grain; 3] =
    [Grain { rows: 128.0, stride: 4.0 }, Grain { rows: 256.0, stride: 7.0 }, Grain { rows: 512.0, stride: 12.0 }];
/// How many seeds go into each stage.
const SURVIVORS: [usize; 3] = [12, 6, 2];
/// A patch that correlates less than this was not found.
const ALIKE: f32 = 0.5;
/// A misfit within this share of a sample is as small as noise allows.
const TIGHT: f64 = 0.17;
/// A tight fit with this score ends the search.
const CERTAIN: f64 = 0.4;
/// A loose one with this score has found the core, though perhaps with the wrong wrap. Labels and discs loosen a fit.
const UNMISTAKABLE: f64 = 0.6;
/// The least scores at which the core counts as found, with a tight fit and with a loose one.
const FOUND_TIGHT: f64 = 0.1;
const FOUND_LOOSE: f64 = 0.28;

/// A layout, and how it fared at some stage.
#[derive(Clone, Copy)]
pub struct Candidate {
    pub layout: Layout,
    /// Roughly, the share of the patches that match the screenshot where this layout puts them.
    pub score: f64,
    misfit_px: f64,
}

impl Candidate {
    /// Whether its patches agree closely with each other, after the last stage.
    fn is_tight(&self) -> bool {
        let spacing_px = self.layout.pose.px_per_m * LENGTH_M / STAGES[2].rows;
        self.misfit_px <= TIGHT * spacing_px.max(1.5)
    }

    /// Whether no other seed need be tried.
    pub fn is_certain(&self) -> bool {
        self.is_tight() && self.score >= CERTAIN
    }

    /// Whether no seed with another camera need be tried.
    pub fn is_unmistakable(&self) -> bool {
        self.score >= UNMISTAKABLE
    }

    /// Whether it is a tight fit that puts the core just where `expected` does. Half the usual score is then enough:
    /// smooth rock scores low, and a chance match would not land on the expected place.
    pub fn confirms(&self, expected: &Layout) -> bool {
        const SAME_PX: f64 = 0.7;
        let [found, due] = [self.layout.lens(), expected.lens()];
        let corners = [(-0.3, -0.4), (0.3, -0.4), (0.0, 0.0), (-0.3, 0.4), (0.3, 0.4), (0.15, 0.0)];
        let mut texels = corners.into_iter().map(|shares| expected.skin.texel_at(shares.into()));
        self.is_tight()
            && self.score >= CERTAIN / 2.0
            && texels.all(|at| found.show(at).distance(due.show(at)) < SAME_PX)
    }

    /// Whether it is the core at all. A camera that is only a guess would raise a false alarm.
    pub fn is_found(&self) -> bool {
        self.score >= if self.is_tight() { FOUND_TIGHT } else { FOUND_LOOSE }
    }
}

/// The numbers of the camera alone. Coarse patches are too vague to fit the texture's numbers as well.
fn camera_knobs() -> Vec<Knob> {
    [&Knob::FRAME[..], &Knob::ORBIT].concat()
}

/// The camera's numbers, and those that a faulty Hub gets wrong: the radius, the stretch and the wrap.
pub fn loose_knobs(start: &Layout) -> Vec<Knob> {
    camera_knobs()
        .into_iter()
        .chain([Knob::RADIUS, Knob::STRETCH])
        .chain(start.skin.can_be_miswrapped().then_some(Knob::LINEAR))
        .collect()
}

/// A screenshot, and the texture's patches at each stage.
pub struct Tracker<'a> {
    screenshot: &'a Pyramid<'a>,
    ignore: &'a [Rect],
    seeding: Vec<Patch>,
    stages: [Vec<Patch>; 3],
}

impl<'a> Tracker<'a> {
    /// `cover` gives the patches of a stage.
    pub fn new(screenshot: &'a Pyramid<'a>, ignore: &'a [Rect], cover: impl Fn(Grain) -> Vec<Patch>) -> Self {
        Self { screenshot, ignore, seeding: cover(SEED_STAGE), stages: STAGES.map(cover) }
    }

    /// The patches that a layout puts in plain view.
    fn placed<'p>(&self, patches: &'p [Patch], layout: &Layout) -> Vec<(&'p Patch, Place)> {
        let lens = layout.lens();
        let frame = Rect::of_size(self.screenshot.whole().dimensions());
        let is_shown = |DVec2 { x, y }| frame.contains(x, y) && !self.ignore.iter().any(|rect| rect.contains(x, y));
        let placed = patches.iter().filter_map(|patch| Some((patch, patch.place(&lens)?)));
        placed.filter(|(_, place)| place.corners().all(is_shown)).collect()
    }

    /// Whether the screenshot is unlike the texture along a third or more of its `lines`. They are tried with patches `like` one.
    pub fn lacks_marks(&self, texture: &Pyramid, lines: &[Path], like: &Patch, layout: &Layout) -> bool {
        /// So many patches are tried on a line, and it is judged if half of them show.
        const ON_A_LINE: usize = 8;
        const MOST_LINES: usize = 16;
        let is_absent = |line: &Path| {
            let stations = compare::stations(std::slice::from_ref(line), 2.0 * like.reach_px(), layout.skin.size_px);
            let stations = stations.iter().step_by(stations.len().div_ceil(ON_A_LINE).max(1));
            let patches: Vec<Patch> = stations.map(|station| like.moved_to(texture, station.at)).collect();
            let placed = self.placed(&patches, layout);
            let alike = placed.iter().filter(|(patch, place)| patch.likeness(self.screenshot, *place) >= ALIKE).count();
            (2 * placed.len() >= ON_A_LINE).then_some(4 * alike < placed.len())
        };
        let judged: Vec<bool> =
            lines.iter().filter(|line| line.len() > 1).take(MOST_LINES).filter_map(is_absent).collect();
        !judged.is_empty() && 3 * judged.iter().filter(|&&is_absent| is_absent).count() >= judged.len()
    }

    fn score(&self, patches: &[Patch], layout: &Layout) -> f64 {
        let placed = self.placed(patches, layout);
        let likeness = |&(patch, place): &(&Patch, Place)| f64::from(patch.likeness(self.screenshot, place).max(0.0));
        // A layout that shows few patches gets little credit for matching those.
        placed.iter().map(|placed| likeness(placed).powi(3)).sum::<f64>()
            / placed.len().max(patches.len() * 2 / 3).max(1) as f64
    }

    /// Follows the patches from a layout and fits it loosely to them, twice over.
    pub fn refine(&self, patches: &[Patch], start: Layout, knobs: &[Knob]) -> (Layout, Vec<Pair>) {
        (0..2).fold((start, Vec::new()), |(layout, _), _| {
            let pairs = self.pairs(patches, &layout);
            (fit::fit(layout, knobs, &pairs), pairs)
        })
    }

    /// The patches that were found near where a layout has them.
    fn pairs(&self, patches: &[Patch], layout: &Layout) -> Vec<Pair> {
        let placed = self.placed(patches, layout).into_par_iter();
        let pairs = placed.map(|(patch, place)| patch.follow(self.screenshot, place));
        pairs.filter(|pair| pair.likeness >= ALIKE && pair.weight.is_finite()).collect()
    }

    fn candidate(&self, patches: &[Patch], start: Layout, knobs: &[Knob]) -> Candidate {
        let (layout, pairs) = self.refine(patches, start, knobs);
        Candidate { layout, score: self.score(patches, &layout), misfit_px: fit::misfit_px(&layout, &pairs) }
    }

    /// Takes the best seeds through the stages, and gives the winner. `breadth` multiplies how many are kept.
    pub fn follow(&self, seeds: Vec<Layout>, breadth: usize) -> Option<Candidate> {
        let seeded = |layout| Candidate { layout, score: self.score(&self.seeding, &layout), misfit_px: f64::INFINITY };
        let winner = self.narrow(seeds.into_par_iter().map(seeded).collect(), 0, breadth)?;
        Some(if winner.score >= FOUND_TIGHT && !winner.is_certain() { self.spread(winner) } else { winner })
    }

    /// Improves a layout that fits only one part of the core. Patches elsewhere are too far off to find their own rock,
    /// and match something else poorly. So each round fits only the better half of the matches, which brings more
    /// patches within reach.
    fn spread(&self, mut best: Candidate) -> Candidate {
        const MOST_ROUNDS: usize = 6;
        for _ in 0..MOST_ROUNDS {
            let mut pairs = self.pairs(&self.stages[2], &best.layout);
            pairs.sort_by(|a, b| b.likeness.total_cmp(&a.likeness));
            pairs.truncate(pairs.len() / 2);
            let start = fit::fit(best.layout, &camera_knobs(), &pairs);
            let next = self.candidate(&self.stages[2], start, &loose_knobs(&start));
            if next.score <= best.score {
                break;
            }
            best = next;
        }
        best
    }

    /// The layout with a true radius and no stretch, if that matches the rock about as well. A wider core, a narrower
    /// picture and a camera that looks past it can cancel, so a loose fit may wander far along them.
    pub fn plainest(&self, loose: Layout, right: &Layout) -> Layout {
        const AS_WELL: f64 = 0.97;
        let patches = &self.stages[2];
        let mut start = Layout { stretch: 1.0, pose: Pose { aim: DVec2::ZERO, ..loose.pose }, ..loose };
        start.skin.radius_m = right.skin.radius_m;
        start.skin.linear = loose.skin.linear.round().clamp(0.0, 1.0);
        let (start, _) = fit::settled(start, &camera_knobs(), &self.pairs(patches, &loose));
        let plain = self.candidate(patches, start, &camera_knobs());
        if plain.score >= AS_WELL * self.score(patches, &loose) { plain.layout } else { loose }
    }

    /// Tries a layout again with the texture turned by small steps, and wrapped either way. On plain rock the coarse
    /// stages see only marks, and may settle halfway between Hub's own and those burned into the texture. The fine
    /// stage cannot match the rock's grain from that far off.
    pub fn shake(&self, stuck: Layout, right: Layout) -> Option<Candidate> {
        const STEP_DEG: f64 = 1.2;
        const STEPS: i32 = 12;
        let shaken = |(step, linear): (i32, f64)| {
            let mut layout = Layout { stretch: 1.0, ..stuck };
            layout.skin.linear = linear;
            layout.skin.radius_m = right.skin.radius_m;
            layout.pose.azimuth_rad += (f64::from(step) * STEP_DEG).to_radians();
            let (layout, _) = self.refine(&self.stages[1], layout, &camera_knobs());
            Candidate { layout, score: self.score(&self.stages[2], &layout), misfit_px: f64::INFINITY }
        };
        let ways: Vec<(i32, f64)> = (-STEPS..=STEPS).flat_map(|step| [(step, 0.0), (step, 1.0)]).collect();
        self.narrow(ways.into_par_iter().map(shaken).collect(), 2, 1)
    }

    /// Tries a layout again with one end held and the other moved. A label or a dark end can make a blob too short. The
    /// fit then matches one half of the core, and leaves the other too far off for its patches to be found.
    pub fn lengthen(&self, stuck: Layout) -> Option<Candidate> {
        const ZOOMS: [f64; 4] = [0.97, 0.985, 1.015, 1.03];
        const PITCHES_DEG: [f64; 3] = [-6.0, 0.0, 6.0];
        let ways = [0.15, 0.85]
            .into_iter()
            .flat_map(|held| ZOOMS.into_iter().flat_map(move |zoom| PITCHES_DEG.map(|pitch| (held, zoom, pitch))));
        let moved = |(held, zoom, pitch_deg): (f64, f64, f64)| {
            let mut layout = Layout { stretch: 1.0, ..stuck };
            layout.pose.px_per_m *= zoom;
            layout.pose.pitch_rad += pitch_deg.to_radians();
            let point = (DVec2::from_angle(stuck.pose.azimuth_rad) * stuck.skin.radius_m).extend(held * LENGTH_M);
            let slip = stuck.lens().project(point) - layout.lens().project(point);
            layout.pose.centre_px += slip;
            let (layout, _) = self.refine(&self.stages[1], layout, &camera_knobs());
            Candidate { layout, score: self.score(&self.stages[2], &layout), misfit_px: f64::INFINITY }
        };
        self.narrow(ways.collect::<Vec<_>>().into_par_iter().map(moved).collect(), 2, 1)
    }

    fn narrow(&self, mut ranked: Vec<Candidate>, first_stage: usize, breadth: usize) -> Option<Candidate> {
        for (stage, (patches, survivors)) in self.stages.iter().zip(SURVIVORS).enumerate().skip(first_stage) {
            let refined = best(ranked, survivors * breadth).into_par_iter().map(|start| {
                let knobs = if stage + 1 < STAGES.len() { camera_knobs() } else { loose_knobs(&start) };
                self.candidate(patches, start, &knobs)
            });
            ranked = refined.collect();
        }
        ranked.into_iter().max_by(|a, b| a.score.total_cmp(&b.score))
    }

    /// The share of the patches with detail that are flat in the screenshot. `None` if none is in view.
    pub fn blank_share(&self, layout: &Layout) -> Option<f64> {
        let placed = self.placed(&self.stages[1], layout);
        let verdicts: Vec<bool> =
            placed.into_iter().filter_map(|(patch, place)| patch.is_blank(self.screenshot, place)).collect();
        (!verdicts.is_empty())
            .then(|| verdicts.iter().filter(|&&is_blank| is_blank).count() as f64 / verdicts.len() as f64)
    }
}

/// The `count` best layouts. At most half have the texture the same way round, since Hub's own marks may lend
/// the wrong way a better score until the rock's grain shows.
fn best(mut ranked: Vec<Candidate>, count: usize) -> Vec<Layout> {
    ranked.sort_by(|a, b| b.score.total_cmp(&a.score));
    let layouts = || ranked.iter().map(|candidate| candidate.layout);
    let of_hand = |flip: f64| layouts().filter(move |layout| layout.skin.flip.x == flip).take(count / 2);
    of_hand(1.0).chain(of_hand(-1.0)).collect()
}
