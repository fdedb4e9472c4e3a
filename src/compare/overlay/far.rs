//! Hub's ink that is not near a mark's place: a mark that is far off, an extra one, or an ellipse's far side.

use glam::{DVec2, DVec3, Vec3, Vec4Swizzles};

use super::{HAIRLINE, OverlayMeasurer, OwnMark, strays::Strays};
use crate::{
    compare::{
        Extra, ExtraShape,
        paint::{self, Pen},
    },
    input::Color,
    scene::{LENGTH_M, Mark, MarkKind, Side, path, signed_rad},
};

/// Ink that is far from any place in the record must explain this share of a hairline, since Hub's own width may not be
/// known. Or else this share of a whole dot, which has so few pixels that a tinted speck comes nearer to one.
const WHOLE_LINE: f32 = 0.28;
const WHOLE_DOT: f32 = 0.4;
/// Where the texture has no ink or pencil of that colour, nothing else could make a line, so a pale one is enough.
const WHOLE_LINE_ON_BARE_ROCK: f32 = 0.08;
/// A mark that was found in its place is given up if that explains less than this share of what ink elsewhere does.
const RIVAL: f32 = 0.6;
/// The cosine between two hues of one ink: a BOH's, and a trio's. ACES tone mapping turns a BOH's pure green by 35°
/// towards yellow. It turns the trios' softer colours less, and those must not be confused with a BOH's.
const SAME_BOH_HUE: f32 = 0.77;
const SAME_TRIO_HUE: f32 = 0.9;

fn hue_likeness(a: Color, b: Color) -> f32 {
    let hue = |color| paint::ink_of(color).yz().normalize_or_zero();
    hue(a).dot(hue(b))
}

fn is_whole(found: &OwnMark, unit: f64) -> bool {
    let least_px = if found.mark.kind.is_dot() {
        WHOLE_DOT * found.swatch.disc_gain_px(&found.pen)
    } else {
        let share = if found.swatch.is_burned_in(&found.pen) { WHOLE_LINE } else { WHOLE_LINE_ON_BARE_ROCK };
        share * HAIRLINE * unit as f32
    };
    found.fit.gain_px > least_px && found.swatch.is_in_view(&found.pen)
}

impl OverlayMeasurer<'_> {
    /// A Hub with no depth test draws the back of every ellipse. A near side that is out of place may run
    /// along its far side, but not all of them along theirs.
    pub(super) fn add_far_sides(&mut self, pen: &Pen) {
        let ellipses = self.guides.scene.marks.iter().filter(|mark| mark.kind.is_ellipse());
        let sides = ellipses.map(|mark| {
            let paths = self.paths(mark, Side::Far);
            // As no mark of the scene, it keeps clear of its own near side too.
            let (swatch, _) = self.swatch(&mark.unrecorded(), &paths);
            let fit = swatch.is_in_view(pen).then(|| swatch.fit_at(Vec3::ZERO, pen));
            (paths, fit, paint::ink_of(mark.color))
        });
        let sides: Vec<_> = sides.collect();
        let gains = || sides.iter().filter_map(|(_, fit, _)| Some(fit.as_ref()?.gain_px));
        if gains().count() == 0 || gains().any(|gain_px| gain_px < super::SEEN_PX) {
            return;
        }
        for (paths, fit, ink) in sides {
            self.ground.paint(&self.guides.stations(&paths, 1.0), pen, fit.map_or(ink, |fit| fit.ink));
            self.claimed.push((paths, f64::from(pen.width_px) / 2.0));
        }
    }

    /// The colour of the scene's marks of one kind that is nearest in hue, if the cosine between the two is over `least`.
    fn known_color(&self, is_kind: fn(MarkKind) -> bool, seen: Color, least: f32) -> Option<Color> {
        let colors = self.guides.scene.marks.iter().filter(|mark| is_kind(mark.kind)).map(|mark| mark.color);
        let nearest = colors.max_by(|a, b| hue_likeness(*a, seen).total_cmp(&hue_likeness(*b, seen)));
        nearest.filter(|&color| hue_likeness(color, seen) > least)
    }

    pub(super) fn far_lines(&mut self, boh_pen: &Pen, ellipse_pen: &Pen) {
        let scene = self.guides.scene;
        let mut strays = Strays::find(self.guides, &self.ground, &self.claimed);
        for proposal in strays.bohs() {
            let (theta_rad, is_upper) = proposal.shape;
            let boh = scene.boh_at(if is_upper { LENGTH_M } else { 0.0 });
            let Some(color) = self.known_color(MarkKind::is_boh, proposal.color, SAME_BOH_HUE) else { continue };
            let Some(own) = scene.find(MarkKind::Boh(boh)) else { continue };
            let turn_rad = signed_rad(theta_rad - scene.boh_deg[boh].value.to_radians());
            let mut mark = scene.marks[own].moved(DVec3::X * turn_rad, scene.radius_m.value);
            mark.color = color;
            self.settle(self.seek(mark, *boh_pen), |kind| kind == MarkKind::Boh(boh), ExtraShape::Boh);
        }
        for proposal in strays.ellipses() {
            let color = self.known_color(MarkKind::is_ellipse, proposal.color, SAME_TRIO_HUE).unwrap_or(proposal.color);
            let found = self.follow(self.seek(Mark::unrecorded_ellipse(scene, proposal.shape, color), *ellipse_pen));
            self.settle(found, MarkKind::is_ellipse, ExtraShape::Ellipse { plane: proposal.shape, dots_m: Vec::new() });
        }
    }

    pub(super) fn far_dots(&mut self, pen: &Pen) {
        let scene = self.guides.scene;
        let camera = &self.guides.camera;
        for proposal in Strays::find(self.guides, &self.ground, &self.claimed).dots() {
            let Some(color) = self.known_color(MarkKind::is_dot, proposal.color, SAME_TRIO_HUE) else { continue };
            let Some(fellow) = scene.marks.iter().find(|mark| mark.kind.is_dot() && mark.color == color) else {
                continue;
            };
            let (theta, z_m) = fellow.surface_under(camera, scene.radius_m.value, proposal.shape);
            let found = self.seek(fellow.with_point(scene.surface_point(theta, z_m)), *pen);
            // The rim of a dot that was found already leads back to that dot.
            let is_known = |at: DVec2| {
                let dots = scene.marks.iter().zip(&self.readings).filter(|(mark, _)| mark.kind.is_dot());
                dots.flat_map(|(_, reading)| &reading.seen).any(|known| known.distance(at) < self.tolerance_px.into())
            };
            if !found.seen_at().any(is_known) {
                self.settle(found, MarkKind::is_dot, ExtraShape::Dot);
            }
        }
    }

    /// Gives ink to the nearest mark of its kind and colour that was not plainly found, or else calls it extra.
    fn settle(&mut self, found: OwnMark, is_kind: impl Fn(MarkKind) -> bool, shape: ExtraShape) {
        let seen: Vec<DVec2> = found.seen_at().collect();
        let is_claimed =
            |&at: &DVec2| self.claimed.iter().any(|(paths, reach_px)| path::distance(paths, at) < *reach_px);
        // A dot lies on its ellipse, but no line lies all along another.
        if !is_whole(&found, self.guides.unit) || (!found.mark.kind.is_dot() && seen.iter().all(is_claimed)) {
            return;
        }
        let marks = self.guides.scene.marks.iter().enumerate();
        let lost = marks.filter(|(own, mark)| {
            // One that is already out of place may have been followed only in part.
            let rival = if self.readings[*own].fails(self.tolerance_px.into()) { 1.0 } else { RIVAL };
            is_kind(mark.kind) && mark.color == found.mark.color && self.gains_px[*own] < rival * found.fit.gain_px
        });
        let apart_px =
            |&own: &usize| seen.iter().map(|&at| path::distance(&self.guides.marks[own].near, at)).sum::<f64>();
        let own = lost.map(|(own, _)| own).min_by(|a, b| apart_px(a).total_cmp(&apart_px(b)));
        match own {
            Some(own) => self.readings[own] = self.reading(own, &found),
            None => self.extras.push(Extra::new(found.mark.color, &seen, shape)),
        }
        self.adopt(own, &found);
    }
}
