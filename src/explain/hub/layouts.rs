//! The wrong ways in which a Hub may frame the core or lay its texture. Each is fitted to where the rock was found.

use std::f64::consts::PI;

use glam::{BVec3, DVec2, DVec3};

use super::{Inquiry, Suspect};
use crate::{
    check::{
        self, HubCheck, HubModel, Model, Screenshot, USUAL_FOVS_DEG,
        locate::{self, Knob, Layout, Pose},
    },
    compare::{Sighting, Standing},
    explain::flaw::{HubFlaw, OtherSide},
    input::{Diameter, FovFit, HubView, Rule, Sourced},
    numbers::median,
    render::Rock,
    scene::{self, Framing, Givens, LENGTH_M, Scene, Side, path, signed_deg},
};

/// Of two layouts that fit alike, the one with fewer knobs is likelier: each counts as this much misfit.
const KNOB_PX: f64 = 0.04;
/// A fitted fault must fit the rock this much better than a faithful Hub does.
const BETTER_PX: f64 = 0.15;
/// No more than this many are drawn.
const MOST_TRIED: usize = 4;

/// A fault as it is first supposed.
struct Supposed {
    start: Layout,
    knobs: &'static [Knob],
    /// Where the record is misread, what Hub makes of it.
    scene: Option<Scene>,
    /// What is wrong, given the layout that was fitted.
    flaw: Box<dyn Fn(&Layout) -> HubFlaw>,
}

fn supposed(start: Layout, knobs: &'static [Knob], flaw: impl Fn(&Layout) -> HubFlaw + 'static) -> Supposed {
    Supposed { start, knobs, scene: None, flaw: Box::new(flaw) }
}

/// The faults that have no number to fit, and may leave the rock in place or nowhere to be found. Only drawing them can tell.
pub(super) fn guesses(inquiry: &Inquiry) -> Vec<Suspect> {
    let HubCheck { screenshot, model: faithful, .. } = inquiry.check;
    let all = [bands(inquiry), framings(inquiry), sides(inquiry)].into_iter().flatten();
    let fitted = all.filter_map(|(start, flaw)| {
        let (layout, misfit_px) = screenshot.fit(faithful.view, start, &[]);
        let may_be =
            if screenshot.sighted().is_some() { screenshot.fits(misfit_px) } else { faithful.view == HubView::Canvas };
        may_be.then(|| Suspect { flaw, model: HubModel { layout, ..faithful.clone() } })
    });
    fitted.chain(roundings(inquiry)).collect()
}

/// A Hub that keeps its points only to a millimetre: along the core, or on every axis.
fn roundings(inquiry: &Inquiry) -> Vec<Suspect> {
    const STEP_MM: f64 = 1.0;
    let check = inquiry.check;
    let mut marks = check.model.scene.marks.iter().zip(&check.marks.readings);
    let are_only_trios_off =
        marks.all(|(mark, reading)| mark.kind.trio().is_some() || !reading.fails(check.tolerance_px));
    let rounded = [BVec3::new(false, false, true), BVec3::TRUE].into_iter().filter_map(|axes| {
        let (scene, _) = misread(inquiry, |model| {
            for point in model.record.trios.iter_mut().flat_map(|trio| &mut trio.points_m) {
                *point = DVec3::select(axes, (*point * 1000.0 / STEP_MM).round() * STEP_MM / 1000.0, *point);
            }
        })?;
        let model = HubModel { scene, ..check.model.clone() };
        moves_the_marks(inquiry, &model).then_some(Suspect { flaw: HubFlaw::PointsRounded { step_mm: STEP_MM }, model })
    });
    rounded.take_while(|_| are_only_trios_off && check.screenshot.chart.is_some()).collect()
}

/// The faults that fit the rock, likeliest first.
pub(super) fn suspects(inquiry: &Inquiry) -> Vec<Suspect> {
    let screenshot = &*inquiry.check.screenshot;
    let faithful = &inquiry.check.model;
    let view = faithful.view;
    let HubCheck { short_ends, tolerance_px, .. } = inquiry.check;
    let (_, faithful_px) = screenshot.fit(view, screenshot.right, &[]);
    let all = [flips(screenshot), wraps(inquiry), arcs(inquiry), diameters(inquiry), fovs(inquiry), aspects(inquiry)];
    let fitted = all.into_iter().flatten().filter_map(|supposed| {
        let (layout, misfit_px) = screenshot.fit(view, supposed.start, supposed.knobs);
        let model =
            HubModel { view, layout, scene: supposed.scene.unwrap_or_else(|| faithful.scene.clone()), ..*faithful };
        // Some faults leave the rock where it was, and move only Hub's marks or the core's ends.
        let ends_px = short_ends.as_ref().map(|ends| ends.misfit_px(&model.scene, &layout.camera(), *tolerance_px));
        let moves_the_rest = || ends_px.flatten().is_some() || moves_the_marks(inquiry, &model);
        let is_better = misfit_px < faithful_px - BETTER_PX || (supposed.knobs.is_empty() && moves_the_rest());
        let suspect = Suspect { flaw: (supposed.flaw)(&layout), model };
        let rank_px =
            misfit_px + KNOB_PX * supposed.knobs.len() as f64 + ends_px.map_or(0.0, |px| px.unwrap_or(f64::MAX));
        // A fitted stretch that has gone through zero is a flip, which has its own name.
        let is_flip = layout.stretch * supposed.start.stretch < 0.0 || layout.pose.px_per_m < 0.0;
        (is_better && !is_flip && screenshot.fits(misfit_px)).then_some((rank_px, suspect))
    });
    let mut fitted: Vec<(f64, Suspect)> = fitted.collect();
    fitted.sort_by(|a, b| a.0.total_cmp(&b.0));
    // A free camera makes a stretched picture look like a texture of the wrong length, which is far commoner.
    fitted.sort_by_key(|(_, suspect)| view == HubView::Editor && matches!(suspect.flaw, HubFlaw::Aspect { .. }));
    let crop = careless_crop(inquiry, faithful_px);
    crop.into_iter().chain(fitted.into_iter().map(|(_, suspect)| suspect)).take(MOST_TRIED).collect()
}

/// Whether a model has Hub's misplaced lines and dots about where they were found, and clearly nearer than they were.
fn moves_the_marks(inquiry: &Inquiry, model: &HubModel) -> bool {
    /// In tolerances. It is loose, since Hub's lift could not be fitted to marks that were out of place.
    const ABOUT: f64 = 3.0;
    let check = inquiry.check;
    let camera = model.layout.camera();
    let marks = model.scene.marks.iter().zip(&check.marks.readings);
    let misplaced = marks.filter(|(mark, reading)| !mark.kind.is_tick() && reading.fails(check.tolerance_px));
    let is_there: Vec<bool> = misplaced
        .filter_map(|(mark, reading)| {
            let Sighting::Found { at, seen_at } = reading.sighting else { return None };
            let paths = mark.paths(&camera, model.scene.radius_m.value, Side::Near);
            Some(path::distance(&paths, seen_at) < (ABOUT * check.tolerance_px).min(at.distance(seen_at) / 2.0))
        })
        .collect();
    is_there.iter().filter(|&&is_there| is_there).count() * 2 >= is_there.len().max(1)
}

/// A crop moves the rock and Hub's own marks as one, and scales them alike both ways. No fault of the texture does.
fn careless_crop(inquiry: &Inquiry, faithful_px: f64) -> Option<Suspect> {
    let screenshot = &inquiry.check.screenshot;
    let faithful = &inquiry.check.model;
    let (layout, misfit_px) = screenshot.fit(HubView::Window, screenshot.right, &[]);
    let is_crop = faithful.view == HubView::Canvas && screenshot.fits(misfit_px) && misfit_px < faithful_px - BETTER_PX;
    let flaw = HubFlaw::CarelessCrop {
        shift_px: layout.pose.centre_px - screenshot.frame().centre(),
        zoom: layout.pose.px_per_m / screenshot.right.pose.px_per_m,
    };
    let model = HubModel { view: HubView::Window, layout, ..faithful.clone() };
    let is_fov = screenshot.usual_fov_deg(&layout).is_some();
    // It is drawn only to be accepted whole, so a texture that has slipped under Hub's marks is not taken for it.
    let agrees = || inquiry.emulate(&model).is_ok_and(|emulated| !emulated.marks.fail(emulated.tolerance_px));
    (is_crop && !is_fov && agrees()).then_some(Suspect { flaw, model })
}

fn flips(screenshot: &Screenshot) -> Vec<Supposed> {
    let right = screenshot.right;
    let ways = [true, false].map(|is_upside_down| {
        let mut texture = right;
        texture.skin.flip = if is_upside_down { DVec2::new(1.0, -1.0) } else { DVec2::new(-1.0, 1.0) };
        // Or the whole picture is, with Hub's own marks. Upside down is mirrored and turned half round.
        let roll_rad = if is_upside_down { PI } else { 0.0 };
        let whole = Layout { stretch: -1.0, pose: Pose { roll_rad, ..right.pose }, ..right };
        [(texture, false), (whole, true)]
            .map(|(start, with_marks)| supposed(start, &[], move |_| HubFlaw::Flipped { is_upside_down, with_marks }))
    });
    let [[upside_down, all_upside_down], [mirrored, all_mirrored]] = ways;
    vec![upside_down, mirrored, all_upside_down, all_mirrored]
}

fn wraps(inquiry: &Inquiry) -> Vec<Supposed> {
    let right = inquiry.check.screenshot.right;
    let mut linear = right;
    linear.skin.linear = 1.0;
    let scaled = |layout: &Layout| match layout.skin.length_share * LENGTH_M {
        ..0.0 => HubFlaw::Flipped { is_upside_down: true, with_marks: false },
        length_m => HubFlaw::AxialScale { length_m, rise_m: layout.skin.rise_m },
    };
    let mut all = vec![
        supposed(linear, &[], |_| HubFlaw::LinearUv),
        supposed(right, &[Knob::LENGTH, Knob::RISE], scaled),
        supposed(right, &[Knob::RISE], |layout| HubFlaw::TextureOffset { rise_m: layout.skin.rise_m }),
    ];
    // Where the editor has no perspective, a pitch shortens the rock just as a wrong length does, so the length cannot
    // be fitted. The usual wrong ones are tried as they are, and Hub's own marks tell.
    if inquiry.check.model.view == HubView::Editor {
        all.extend(locate::wraps(right)[2..].iter().map(|&start| supposed(start, &[], scaled)));
    }
    all
}

fn arcs(inquiry: &Inquiry) -> Vec<Supposed> {
    let check = inquiry.check;
    let scene = &inquiry.staged.scene;
    let recorded_deg = scene.arc.value.middle_rad().to_degrees();
    let mean_deg = scene.near_hemisphere.middle_rad().to_degrees();
    let flaw = move |layout: &Layout| {
        const SAME_DEG: f64 = 0.7;
        let turn_deg = layout.skin.turn_rad.to_degrees();
        let is_mean_of_bohs = signed_deg(recorded_deg + turn_deg - mean_deg).abs() < SAME_DEG;
        HubFlaw::Arc { recorded_deg, turn_deg, is_mean_of_bohs }
    };
    let mut start = check.screenshot.right;
    if check.model.view != HubView::Editor {
        return vec![supposed(start, &[Knob::TURN], flaw)];
    }
    // A free camera follows the texture round, and then finds Hub's marks turned the other way. One BOH may be covered.
    let turns = check.model.scene.bohs().filter_map(|(mark_index, boh)| {
        let theta_rad = check.drawn[mark_index]
            .theta_rad()
            .filter(|_| check.marks.readings[mark_index].fails(check.tolerance_px))?;
        Some(scene::signed_rad(scene.boh_deg[boh].value.to_radians() - theta_rad))
    });
    let marks = check.model.scene.marks.iter().zip(&check.marks.readings);
    let turned = marks.filter(|(mark, reading)| !mark.kind.is_tick() && reading.fails(check.tolerance_px)).count();
    let turn_rad = median(turns).filter(|_| turned >= 2);
    start.skin.turn_rad = turn_rad.unwrap_or(0.0);
    turn_rad.map(|_| supposed(start, &[], flaw)).into_iter().collect()
}

/// A Hub that takes the whole image for 0–30 cm, on both axes or only along the core.
fn bands(inquiry: &Inquiry) -> Vec<(Layout, HubFlaw)> {
    let (staged, screenshot) = (inquiry.staged, &inquiry.check.screenshot);
    let (top_px, bottom_px) = staged.capture.bands_px;
    let Rock::Capture { image, framing, is_opaque } = screenshot.rock(staged) else { return Vec::new() };
    let whole =
        Framing { top_px: -f64::from(top_px), height_px: (top_px + framing.size.1 + bottom_px).into(), ..framing };
    let on_both = check::skin(&staged.scene, Rock::Capture { image, framing: whole, is_opaque });
    let mut along = screenshot.right.skin;
    along.length_share = framing.height_px / whole.height_px;
    let laid = [on_both, along].map(|mut skin| {
        skin.has_bands = true;
        (Layout { skin, ..screenshot.right }, HubFlaw::BandsKept)
    });
    laid.into_iter().filter(|_| top_px + bottom_px > 0).collect()
}

/// A Hub that takes every capture to be framed as documented, or to be cropped to the core.
fn framings(inquiry: &Inquiry) -> Vec<(Layout, HubFlaw)> {
    let (staged, screenshot) = (inquiry.staged, &inquiry.check.screenshot);
    let rules = [(Rule::DOCUMENTED, false), (Rule { across: Rule::UNWRAP.across, ..Rule::DOCUMENTED }, true)];
    let laid = rules.into_iter().filter_map(|(rule, is_squeezed)| {
        let scene = Scene { rule, span_cm: [0.0, 30.0], ..staged.scene.clone() };
        let skin = check::skin(&scene, screenshot.rock(staged));
        let apart_px = scene::apart_px(
            &skin.projector(),
            &screenshot.right.skin.projector(),
            &scene.givens(staged.capture.framing),
        );
        (apart_px > staged.tolerance_px())
            .then_some((Layout { skin, ..screenshot.right }, HubFlaw::Framing { is_squeezed }))
    });
    laid.collect()
}

/// A Hub whose camera stands on another side of the core, with or without its texture.
fn sides(inquiry: &Inquiry) -> Vec<(Layout, HubFlaw)> {
    /// Sides that are nearer than this to each other are one.
    const SAME_DEG: f64 = 1.0;
    let (scene, check) = (&inquiry.staged.scene, inquiry.check);
    let recorded_deg = scene.facing_rad.value.to_degrees();
    let mut sides = vec![
        (scene.mean_boh_deg(), OtherSide::MeanOfBohs),
        (scene.boh_deg[0].value.midpoint(scene.boh_deg[1].value), OtherSide::PlainMean),
        (scene.arc.value.middle_rad().to_degrees(), OtherSide::MiddleOfArc),
        (90.0, OtherSide::Front),
        (recorded_deg + 180.0, OtherSide::Opposite),
    ];
    let mut taken = vec![recorded_deg];
    sides.retain(|&(degrees, _)| {
        let is_new = taken.iter().all(|other| signed_deg(degrees - other).abs() > SAME_DEG);
        taken.push(degrees);
        is_new
    });
    let has_boh_in_place = scene
        .bohs()
        .any(|(mark_index, _)| check.marks.readings[mark_index].standing(check.tolerance_px) == Standing::InPlace);
    sides.retain(|_| check.model.view != HubView::Editor && !has_boh_in_place);
    let turned = sides.into_iter().flat_map(|(drawn_deg, side)| {
        let turn_rad = signed_deg(drawn_deg - recorded_deg).to_radians();
        [turn_rad, 0.0].map(|texture_rad| {
            let mut layout = check.screenshot.right;
            layout.pose.azimuth_rad += turn_rad;
            layout.skin.turn_rad = texture_rad;
            (layout, HubFlaw::Side { recorded_deg, drawn_deg: drawn_deg.rem_euclid(360.0), side })
        })
    });
    turned.collect()
}

/// The scene and the capture view of a Hub that reads the record as `edit` leaves it, in its UVs too.
fn misread(inquiry: &Inquiry, edit: impl Fn(&mut Model)) -> Option<(Scene, Layout)> {
    let staged = inquiry.staged;
    let screenshot = &inquiry.check.screenshot;
    let mut model = staged.model.clone();
    edit(&mut model);
    let scene = Scene::new(&model.record, &model.settings).ok()?.with_colors_of(&staged.scene);
    let layout = Layout::new(check::skin(&scene, screenshot.rock(staged)), Pose::of_canvas(&scene, screenshot.frame()));
    Some((scene, layout))
}

fn diameters(inquiry: &Inquiry) -> Vec<Supposed> {
    let right = inquiry.check.screenshot.right;
    let radius_m = inquiry.staged.scene.radius_m.value;
    let (recorded, drawn) =
        if radius_m == scene::radius_m(Diameter::N) { (Diameter::N, Diameter::H) } else { (Diameter::H, Diameter::N) };
    let ratio = scene::radius_m(drawn) / radius_m;
    // It may move the points onto its own surface. If not, a wider core buries their dots.
    let scenes = [ratio, 1.0].into_iter().filter_map(|scale| {
        let (mut scene, layout) = misread(inquiry, |model| {
            model.record.diameter = Some(Sourced::new(drawn, "Hub"));
            let points = model.record.trios.iter_mut().flat_map(|trio| &mut trio.points_m);
            points.for_each(|point| *point = (point.truncate() * scale).extend(point.z));
        })?;
        scene.marks.retain(|mark| scale >= ratio || !mark.kind.is_dot());
        Some((scene, layout))
    });
    let flaw = move |_: &Layout| HubFlaw::Diameter { recorded, drawn };
    let supposed = scenes.flat_map(|(scene, reprojected)| {
        let mut by_angle = Layout { skin: right.skin, ..reprojected };
        by_angle.skin.radius_m = scene.radius_m.value;
        // Its UVs and its camera may each follow the wrong diameter, or not.
        let starts =
            [by_angle, reprojected].into_iter().flat_map(|start| [start, Layout { pose: right.pose, ..start }]);
        starts.map(move |start| Supposed { scene: Some(scene.clone()), ..supposed(start, &[], flaw) })
    });
    supposed.collect()
}

fn fovs(inquiry: &Inquiry) -> Vec<Supposed> {
    let screenshot = &inquiry.check.screenshot;
    let scene = &inquiry.staged.scene;
    let recorded_deg = scene.fov_deg.value;
    let is_default = inquiry.staged.model.record.mapping.fov_deg.is_none();
    let flaw = move |drawn_deg: f64| HubFlaw::Fov { recorded_deg, drawn_deg, is_default };
    let mut all = Vec::new();
    for fov_deg in USUAL_FOVS_DEG.into_iter().filter(|&fov_deg| fov_deg != recorded_deg) {
        let edit = |model: &mut Model| model.record.mapping.fov_deg = Some(Sourced::new(fov_deg, "Hub"));
        all.extend(misread(inquiry, edit).map(|(_, start)| supposed(start, &[], move |_| flaw(fov_deg))));
    }
    // Or only its camera does: it stands where the core fills that FOV, or stays where it is and zooms.
    let surface_m = if inquiry.staged.model.settings.fov_fit == FovFit::Surface { scene.radius_m.value } else { 0.0 };
    let filling_deg = move |layout: &Layout| Givens::fov_deg((layout.pose.distance_m() - surface_m) / LENGTH_M);
    let height_px = screenshot.frame().height;
    match inquiry.check.model.view {
        HubView::Canvas => {
            let knobs = &[Knob::NEARNESS, Knob::SCALE];
            all.push(supposed(screenshot.right, knobs, move |layout| flaw(layout.pose.fov_deg(height_px))));
        }
        HubView::Window => {
            all.push(supposed(screenshot.right, &[Knob::NEARNESS], move |layout| flaw(filling_deg(layout))))
        }
        HubView::Editor => {}
    }
    all
}

fn aspects(inquiry: &Inquiry) -> Vec<Supposed> {
    let is_canvas = inquiry.check.model.view == HubView::Canvas;
    let knobs: &[Knob] = if is_canvas { &[Knob::STRETCH, Knob::SCALE] } else { &[Knob::STRETCH] };
    vec![supposed(inquiry.check.screenshot.right, knobs, |layout| HubFlaw::Aspect { stretch: layout.stretch })]
}
