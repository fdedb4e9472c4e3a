//! Every resolved value of one case, with the field or fallback that gave it.

use std::{f64::consts::TAU, fmt::Write};

use glam::{DVec3, DVec4};
use serde_json::{Value, json};

use super::{
    terminal::{FAINT, STRONG},
    text::printable,
};
use crate::{
    check::Model,
    conventions::misfits,
    input::Choice,
    numbers::rounded,
    outcome::SCHEMA,
    scene::{Bound, Hole, LENGTH_M, Scene, Structure, SurfaceArc, WorldFrame, signed_deg},
};

/// What `inspect` looks at.
pub struct Inspection<'a> {
    pub name: &'a str,
    pub model: &'a Model,
    pub scene: &'a Scene,
    /// With the name of its file.
    pub hole: Option<(&'a Hole, String)>,
    /// The image's size, and the matrix that takes a point of the core to it.
    pub image_size: Option<(u32, u32)>,
    pub matrix: Option<[DVec4; 3]>,
    /// Taken from world positions.
    pub offset_m: DVec3,
}

/// Nine decimals keep a nanometre, and drop the dust of binary fractions.
fn tidy(value: f64) -> f64 {
    rounded(value, 9)
}

impl Inspection<'_> {
    fn frame(&self, axial_deg: f64) -> WorldFrame {
        let frame = WorldFrame::new(self.scene, self.hole.as_ref().map(|(hole, _)| *hole), axial_deg);
        WorldFrame { center_m: frame.center_m - self.offset_m, ..frame }
    }

    fn ac_deg(&self) -> f64 {
        signed_deg(self.scene.boh_deg[1].value - self.scene.boh_deg[0].value).abs()
    }

    fn structures(&self) -> impl Iterator<Item = (&str, Structure, Option<Bound>)> {
        let hole = self.hole.as_ref().map(|(hole, _)| *hole);
        self.model.record.trios.iter().map(move |trio| {
            let bound = Bound::of_taps(&trio.points_m, self.model.settings.tapping_error_mm);
            (trio.id.as_str(), Structure::new(self.scene, trio, hole), bound)
        })
    }

    fn notes(&self) -> Vec<String> {
        let of_hole = self.hole.iter().flat_map(|(hole, _)| super::notes::of_hole(hole, [self.scene.depth_m.value]));
        let Model { record, settings, .. } = self.model;
        let of_values = super::logged::notes(record, &misfits(record, self.scene, settings));
        super::notes::of_record(record, self.scene).into_iter().chain(of_values).chain(of_hole).collect()
    }

    /// Each value's JSON key, its label, its text and its source.
    fn rows(&self) -> Vec<(&'static str, &'static str, String, String)> {
        let scene = self.scene;
        let settings = &self.model.settings;
        let arc = |arc: SurfaceArc| {
            format!("u {:.4} to {:.4} ({:.1}°)", arc.u_min(), arc.u_max(), arc.span_rad().to_degrees())
        };
        let vector = |values: &[f64], decimals: usize| {
            values
                .iter()
                .map(|&value| format!("{:.decimals$}", rounded(value, decimals as i32)))
                .collect::<Vec<_>>()
                .join(", ")
        };
        let frame = self.frame(settings.trajectory_axial_deg);
        let hole = self.hole.as_ref().map_or("no trajectory: straight down at the origin", |(_, file)| file);
        let boh = |index: usize| {
            let half = if scene.boh_at(0.0) == index { "0–15" } else { "15–30" };
            format!("{}° on {half} cm", tidy(scene.boh_deg[index].value))
        };
        let facing = scene.facing_rad.value;
        vec![
            ("radius_m", "radius", format!("{} m", scene.radius_m.value), scene.radius_m.source.clone()),
            ("height_m", "length", format!("{LENGTH_M} m"), "fixed".into()),
            ("projection", "projection", scene.projection.name().into(), settings.source("projection").into()),
            ("fov_deg", "vertical FOV", format!("{}°", scene.fov_deg.value), scene.fov_deg.source.clone()),
            (
                "camera_distance_m",
                "camera distance",
                format!("{:.4} m", scene.distance_m.value),
                scene.distance_m.source.clone(),
            ),
            (
                "camera_side_deg",
                "camera side",
                format!("{:.2}° (u {:.4})", facing.to_degrees(), facing / TAU),
                scene.facing_rad.source.clone(),
            ),
            ("arc", "visible arc", arc(scene.arc.value), scene.arc.source.clone()),
            (
                "near_hemisphere",
                "near hemisphere",
                arc(scene.near_hemisphere),
                "the BOHs' mean + boh_offset_deg".into(),
            ),
            ("boh1_deg", "BOH1", boh(0), scene.boh_deg[0].source.clone()),
            ("boh2_deg", "BOH2", boh(1), scene.boh_deg[1].source.clone()),
            ("ac_deg", "AC", format!("{:.2}°", self.ac_deg()), "the angle between the BOHs".into()),
            ("depth_m", "centre depth", format!("{:.3} m", scene.depth_m.value), scene.depth_m.source.clone()),
            ("center", "centre (E, N, up)", vector(&frame.center_m.to_array(), 3), hole.into()),
            ("axis", "axis", vector(&frame.axis.to_array(), 4), hole.into()),
            (
                "quaternion",
                "quaternion",
                vector(&frame.rotation.to_array(), 4),
                "the BOHs' mean on the low side".into(),
            ),
        ]
    }

    pub fn json(&self) -> Value {
        let scene = self.scene;
        let settings = &self.model.settings;
        let arc = |arc: SurfaceArc| json!({"u_min": tidy(arc.u_min()), "u_max": tidy(arc.u_max()), "degrees": tidy(arc.span_rad().to_degrees())});
        let frame = |axial_deg| {
            let frame = self.frame(axial_deg);
            json!({
                "depth_m": tidy(frame.depth_m),
                "center": frame.center_m.to_array().map(|value| rounded(value, 6)),
                "axis": frame.axis.to_array().map(tidy),
                "quaternion": frame.rotation.to_array().map(tidy),
                "radius_m": scene.radius_m.value,
                "height_m": LENGTH_M,
            })
        };
        let trios = self.structures().map(|(id, structure, bound)| {
            let Structure { depth_m, alpha_deg, beta_deg, dip_deg, dip_direction_deg } = structure;
            let [depth, alpha, beta, dip, direction] = [depth_m, alpha_deg, beta_deg, dip_deg, dip_direction_deg].map(|value| value.map(|v| rounded(v, 6)));
            json!({"id": id, "depth_m": depth, "alpha_deg": alpha, "beta_deg": beta, "dip_deg": dip, "dip_direction_deg": direction, "tapping_bound": bound})
        });
        json!({
            "schema": SCHEMA,
            "name": self.name,
            "radius_m": scene.radius_m.value,
            "height_m": LENGTH_M,
            "projection": scene.projection.name(),
            "fov_deg": scene.fov_deg.value,
            "camera_distance_m": tidy(scene.distance_m.value),
            "camera_side_deg": tidy(scene.facing_rad.value.to_degrees()),
            "arc": arc(scene.arc.value),
            "near_hemisphere": arc(scene.near_hemisphere),
            "boh1_deg": tidy(scene.boh_deg[0].value),
            "boh2_deg": tidy(scene.boh_deg[1].value),
            "ac_deg": tidy(self.ac_deg()),
            "has_black_bands": self.model.record.mapping.has_black_bands,
            "image_size": self.image_size,
            "matrix": self.matrix.map(|rows| rows.map(|row| row.to_array().map(tidy))),
            "frame": frame(settings.trajectory_axial_deg),
            "editor3d_frame": frame(settings.editor3d_axial_deg),
            "trios": trios.collect::<Vec<_>>(),
            "sources": self.rows().into_iter().map(|(key, .., source)| (key, source)).collect::<Value>(),
            "settings": settings.entries().map(|(key, value)| (key, json!({"value": value, "source": settings.source(key)}))).collect::<Value>(),
            "notes": self.notes(),
        })
    }

    pub fn text(&self) -> String {
        let mut out = format!("{STRONG}{}{STRONG:#}\n", printable(self.name));
        let settings = &self.model.settings;
        let set = settings.entries().filter(|(key, _)| settings.is_set(key));
        let rows = self.rows().into_iter().map(|(_, label, value, source)| (label, value, source));
        for (label, value, source) in
            rows.chain(set.map(|(key, value)| (key, value.to_string(), settings.source(key).into())))
        {
            let _ = writeln!(out, "  {label:20} {value:34} {FAINT}{}{FAINT:#}", printable(&source));
        }
        if !self.model.record.trios.is_empty() {
            let _ = writeln!(
                out,
                "\n  {STRONG}{:20} {:>10} {:>7} {:>7} {:>7} {:>8} {:>8} {:>10}{STRONG:#}",
                "trio", "depth m", "alpha°", "beta°", "dip°", "dip dir°", "pole ±°", "depth ±mm"
            );
        }
        for (id, structure, bound) in self.structures() {
            let cell =
                |value: Option<f64>, decimals: usize| value.map_or("-".into(), |value| format!("{value:.decimals$}"));
            let [alpha, beta, dip, direction] =
                [structure.alpha_deg, structure.beta_deg, structure.dip_deg, structure.dip_direction_deg]
                    .map(|angle| cell(angle, 1));
            let _ = writeln!(
                out,
                "  {:20} {:>10} {alpha:>7} {beta:>7} {dip:>7} {direction:>8} {:>8} {:>10}",
                printable(id),
                cell(structure.depth_m, 3),
                cell(bound.map(|bound| bound.pole_deg), 1),
                cell(bound.and_then(|bound| bound.depth_mm), 1)
            );
        }
        out.extend(self.notes().iter().map(|note| format!("Note: {}\n", printable(note))));
        out
    }
}
