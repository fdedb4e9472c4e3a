//! Measures the dots that the record has.
//!
//! Their style is learnt where the record puts them, or failing that by a search along an ellipse.
//! Each dot is then fitted in its place. One that is not clearly there is sought nearby and along
//! its ellipse, among the dots that no other point claims. If none is found it is missing only
//! where its place shows bare rock or its bare ellipse; otherwise something may cover it.

use glam::DVec2;
use rayon::prelude::*;

use super::{Cover, Dot, DotLook, Finder, Place, distinct, fitted};
use crate::{
    compare::{
        MARKS_TO_A_THREAD, Reading, Sighting,
        girth::Girth,
        paint::{self, Pen},
        painted::Painted,
        profile::Gatherer,
        reading::ERRORS,
        sampler::Sampler,
        tuning::{DOTS, LINES, STRETCHES},
    },
    numbers::best,
    scene::{MarkKind, Path, path},
};

/// A dot of the record that is in the frame.
struct Site<'a> {
    mark_index: usize,
    trio: usize,
    at: DVec2,
    place: Place,
    /// The near side of its ellipse, as the image has it. It is empty if the image has none.
    ellipse: &'a [Path],
}

impl Finder<'_> {
    /// The readings of the record's dots, each with its index, and their look.
    pub fn measure_all(&self) -> (Vec<(usize, Reading)>, Option<DotLook>) {
        let sites = self.sites();
        let Some((look, in_place)) = self.look_of(&sites) else { return (Vec::new(), None) };
        let found = self.found(&sites, &in_place, &look);
        let each = sites.iter().zip(in_place).zip(found);
        let readings =
            each.map(|((site, in_place), found)| (site.mark_index, self.reading(site, in_place, found, &look)));
        (readings.collect(), Some(look))
    }

    /// The dots' look, and what it fits at each site.
    fn look_of(&self, sites: &[Site]) -> Option<(DotLook, Vec<Dot>)> {
        let fit = |pen: Pen| {
            let dot = |site: &Site| fitted(&site.place.patch.fitter(site.place.ink, &pen), site.at);
            (pen, sites.par_iter().with_min_len(MARKS_TO_A_THREAD).map(dot).collect::<Vec<Dot>>())
        };
        let (assumed, unit) = (self.assumed_look(), self.sampler.guides.unit);
        let places = || sites.iter().map(|site| &site.place);
        let in_place = assumed.map(|look| look.pen).or_else(|| self.pen_in_place(places())).map(fit);
        let mut look = assumed
            .or_else(|| in_place.as_ref().and_then(|(pen, dots)| DotLook::of(*pen, dots.iter().map(|dot| dot.gain))));
        // Where every ellipse is out of place so are the dots, and a size that fits them there is a wrong one.
        let is_astray =
            |site: &&Site| !site.ellipse.is_empty() && path::distance(site.ellipse, site.at) >= DOTS.in_reach * unit;
        let are_astray = sites.iter().filter(is_astray).count() * 2 > sites.len();
        let ellipses = || self.lines.iter().filter(|line| line.kind.is_ellipse() && self.sampler.is_for(line.kind));
        for ellipse in ellipses().take(2) {
            if look.is_none() || are_astray {
                look = DotLook::clearer(look, self.along(ellipse.near_side(), 0.0, ellipse.ink, None).1);
            }
        }
        let mut look = look?;
        // Dots that have all slid along their ellipse leave their edges in their places, and a smaller pen fits those, loosely.
        let is_loose =
            |(site, dot): (&Site, &Dot)| site.at.distance(dot.at) + ERRORS * dot.uncertainty_px > DOTS.centred * unit;
        if assumed.is_none() && in_place.as_ref().is_some_and(|(_, dots)| sites.iter().zip(dots).all(is_loose)) {
            let along = ellipses().next().and_then(|line| self.along(line.near_side(), 0.0, line.ink, None).1);
            look = along.filter(|along| along.outshines(&look)).unwrap_or(look);
        }
        // Hub's dots tell no size where they hide in the burned-in ones. One that is elsewhere then has to tell its own.
        let typical = in_place.iter().flat_map(|(_, dots)| dots).filter(|dot| look.is_typical(dot));
        if assumed.is_some() && typical.count() * 2 <= sites.len() {
            look = self.resized(look).unwrap_or(look);
        }
        Some((look, in_place.filter(|(pen, _)| *pen == look.pen).unwrap_or_else(|| fit(look.pen)).1))
    }

    /// The look at the size that shows the strongest dot anywhere on the ellipses, if any does.
    fn resized(&self, look: DotLook) -> Option<DotLook> {
        let ellipses = || self.lines.iter().filter(|line| line.kind.is_ellipse()).take(DOTS.most_examples);
        let strongest = |look: DotLook| {
            let dots = ellipses().flat_map(|ellipse| self.along(ellipse.near_side(), 0.0, ellipse.ink, Some(look)).0);
            Some((look, dots.filter(|dot| look.is_typical(dot)).map(|dot| dot.gain).reduce(f32::max)?))
        };
        let pens = DOTS.resized.map(|times| Pen { width_px: look.pen.width_px * times, ..look.pen });
        let pens = pens.into_par_iter().filter(|pen| f64::from(pen.radius_px()) + DOTS.fringe_px <= self.reach_px());
        let looks: Vec<(DotLook, f32)> = pens.filter_map(|pen| strongest(self.on_bare_rock(pen))).collect();
        best(looks, |(_, gain)| *gain).map(|(look, _)| look)
    }

    /// For each site, the dot that is clearly in its place, or else the one that it is given from elsewhere.
    fn found(&self, sites: &[Site], in_place: &[Dot], look: &DotLook) -> Vec<Option<Dot>> {
        let guides = self.sampler.guides;
        let settled = |(site, dot): (&Site, &Dot)| {
            let is_sure = look.accepts(dot, DOTS.settled);
            (is_sure && site.at.distance(dot.at) < DOTS.centred * guides.unit).then_some(*dot)
        };
        let mut dots: Vec<Option<Dot>> = sites.iter().zip(in_place).map(settled).collect();
        let unsettled: Vec<usize> =
            (0..sites.len()).filter(|&index| dots[index].is_none()).take(DOTS.most_sought).collect();
        let trios: Vec<&[usize]> = unsettled.chunk_by(|&a, &b| sites[a].trio == sites[b].trio).collect();
        let rivals = trios.par_iter().map(|&indices| {
            let Site { ellipse, place: Place { ink, .. }, .. } = sites[indices[0]];
            let mut others = self.along(ellipse, 0.0, ink, Some(*look)).0;
            // The bend at an ellipse's end is a swelling too, much like a faint dot.
            others.retain(|dot| look.accepts(dot, DOTS.elsewhere) && (look.is_clear() || guides.is_facing(dot.at)));
            let near = indices.iter().filter_map(|&index| self.best_near(sites[index].at, ink, look));
            others.extend(near.filter(|dot| look.accepts(dot, DOTS.elsewhere)));
            (indices, distinct(others, look))
        });
        for (indices, mut others) in rivals.collect::<Vec<_>>() {
            others.retain(|other| dots.iter().flatten().all(|claimed| !look.overlap(claimed.at, other.at)));
            assign(sites, indices, others, &mut dots);
        }
        dots
    }

    /// What was fitted in a site's place stands, unless the dot that was `found` for it is clearly the better one.
    fn reading(&self, site: &Site, in_place: Dot, found: Option<Dot>, look: &DotLook) -> Reading {
        let in_place = Some(in_place).filter(|dot| self.is_in_reach(site, dot) && look.accepts(dot, DOTS.in_place));
        let dot = found.filter(|dot| in_place.is_none_or(|in_place| look.prefers(dot, &in_place))).or(in_place);
        let dot = dot.or_else(|| self.peeping(site, look));
        let is_bare = dot.is_none() && self.is_surely_absent(site, look);
        // The dots of a selected trio have a look of their own, and the one that was learnt may have been a white trio's.
        let own_look = is_bare.then(|| self.learn(&[&site.place], 1)).flatten();
        let is_absent = is_bare && own_look.is_none();
        let in_own_look = |look: DotLook| fitted(&site.place.patch.fitter(site.place.ink, &look.pen), site.at);
        match dot.or(own_look.filter(|look| look.accepts_gain(DOTS.strong)).map(in_own_look)) {
            Some(dot) => {
                let reading = Reading::with_error(Sighting::Found { at: site.at, seen_at: dot.at }, dot.uncertainty_px);
                if (self.is_crowded(site, look)) || (!self.is_in_the_open(site, &dot, look)) || !self.is_in_view(site) {
                    reading.doubted()
                } else {
                    reading
                }
            }
            None if is_absent => Reading::of(Sighting::Missing),
            None => Reading::of(Sighting::Hidden),
        }
    }

    fn cover(&self, site: &Site, look: &DotLook) -> Cover {
        Cover::new(self.sampler.guides, self.lines, site.mark_index, site.at, look.radius_px())
    }

    /// The dot at a site that other marks partly cover, by the part of it that they leave.
    fn peeping(&self, site: &Site, look: &DotLook) -> Option<Dot> {
        let cover = self.cover(site, look);
        let shown = Some(cover.shown()).filter(|&shown| shown < 1.0 && self.sampler.marked.ground.is_none())?;
        let patch = self.patch_without(site.at, 0.0, site.place.ink, |at| cover.reaches(at, look.pen.blur_px.into()));
        let dot = fitted(&patch.fitter(site.place.ink, &look.pen), site.at);
        Some(dot).filter(|dot| self.is_in_reach(site, dot) && look.accepts(dot, DOTS.in_place * shown as f32))
    }

    /// A climb that ends far from its start may have stopped short of the centre.
    fn is_in_reach(&self, site: &Site, dot: &Dot) -> bool {
        site.at.distance(dot.at) < DOTS.in_reach * self.sampler.guides.unit
    }

    fn sites(&self) -> Vec<Site<'_>> {
        let guides = self.sampler.guides;
        let sites = guides.marks.par_iter().with_min_len(3 * MARKS_TO_A_THREAD).enumerate().filter_map(
            |(mark_index, guide)| {
                let MarkKind::Dot { trio, .. } = guide.kind else { return None };
                self.sampler.is_for(guide.kind).then_some(())?;
                let at = guide.near.first().map(|path| path[0]).filter(|&at| guides.is_in_frame(at))?;
                let line = self.lines.iter().find(|line| line.kind == MarkKind::Ellipse { trio });
                let ellipse = line.map_or(&[][..], Painted::near_side);
                Some(Site { mark_index, trio, at, place: self.around(at, paint::ycc(guide.ink), 0, 0.0), ellipse })
            },
        );
        sites.collect()
    }

    /// Whether a site's own place shows, so that its dot can be known not to be there. Near the outline the core hides most
    /// of a sphere.
    fn is_in_view(&self, site: &Site) -> bool {
        let Sampler { guides, marked, .. } = self.sampler;
        marked.shows(site.at) && !marked.ignores(site.at) && (marked.ground.is_none() || guides.is_facing(site.at))
    }

    /// Whether another dot touches a site, and so may hide a part of its own or be taken for it.
    fn is_crowded(&self, site: &Site, look: &DotLook) -> bool {
        self.cover(site, look).has_a_dot
    }

    /// Whether a dot is on its ellipse or on rock. A table's letters and bullets are on neither.
    fn is_in_the_open(&self, site: &Site, dot: &Dot, look: &DotLook) -> bool {
        path::distance(site.ellipse, dot.at) < look.radius_px() || self.is_on_rock(dot.at, 2.0 * look.radius_px())
    }

    /// Whether the place shows bare rock, or the bare ellipse, and so is not merely covered.
    fn is_surely_absent(&self, site: &Site, look: &DotLook) -> bool {
        let sampler = self.sampler;
        let outer_px = look.radius_px();
        let ink = site.place.ink;
        let guides = sampler.guides;
        let against = -site.place.patch.fitter(ink, &look.pen).gain(site.at);
        if !self.is_in_view(site)
            || self.is_crowded(site, look)
            || against < DOTS.seen
            || !look.tells_apart(-against)
            || sampler.marked.ignores_near(site.at, outer_px)
        {
            return false;
        }
        if path::distance(site.ellipse, site.at) > f64::from(self.pen.width_px) / 2.0 {
            return self.is_on_rock(site.at, outer_px);
        }
        let mut stations = guides.stations(site.ellipse, guides.unit.round());
        stations.retain(|station| station.at.distance(site.at) <= outer_px + 1.0);
        stations.chunks(stations.len().div_ceil(3).max(1)).all(|stations| {
            let mut gatherer = Gatherer::new(sampler.marked, STRETCHES.reach * guides.unit);
            stations.iter().for_each(|&station| gatherer.add(station, |_, _| true));
            let girth = Girth::at(guides, MarkKind::Ellipse { trio: site.trio }, stations[0]);
            gatherer.finish().with_girth(girth).fitter(ink, &self.pen).peak(0.0).gain >= LINES.seen
        })
    }
}

/// Gives the clearest of `others` to the sites at `indices`, nearest pairs first.
fn assign(sites: &[Site], indices: &[usize], mut others: Vec<Dot>, dots: &mut [Option<Dot>]) {
    others.truncate(indices.len());
    loop {
        let free = indices.iter().filter(|&&index| dots[index].is_none());
        let pairs = free.flat_map(|&index| (0..others.len()).map(move |other| (index, other)));
        let distance = |&(index, other): &(usize, usize)| sites[index].at.distance(others[other].at);
        let Some((index, other)) = pairs.min_by(|a, b| distance(a).total_cmp(&distance(b))) else { return };
        dots[index] = Some(others.swap_remove(other));
    }
}
