//! The table of settings: each key's name, how it is read from a file and how it is printed.

use serde_json::{Value, json};

use super::{
    Choice, LearnedOn, Look, Rule, Settings, View,
    conventions::Stated,
    table::{array, choice, number, numbers, unless},
};
use crate::input::{Color, Rect, fields::Field, number::Notation};

pub struct Key {
    pub name: &'static str,
    pub write: fn(&mut Settings, &Field) -> Result<(), String>,
    pub read: fn(&Settings) -> Value,
}

/// `key!(name: field, parse, print)`, where the field is left out if it has the key's name.
macro_rules! key {
    ($name:ident, $parse:expr, $print:expr) => {
        key!($name: $name, $parse, $print)
    };
    ($name:ident: $field:ident $([$index:literal])?, $parse:expr, $print:expr) => {
        Key {
            name: stringify!($name),
            write: |settings, field| $parse(field).map(|value| settings.$field$([$index])? = value),
            read: |settings| $print(&settings.$field$([$index])?),
        }
    };
}

/// The value of a key that Boresight is left to work out.
const AUTO: &str = "auto";

pub const ALL: &[Key] = &[
    key!(tolerance_px, |field| number(field, 0.01..=1000.0), plain),
    key!(logged_tolerance_mm, |field| number(field, 0.001..=1e6), plain),
    key!(logged_tolerance_deg, |field| number(field, 0.001..=1e6), plain),
    key!(tapping_error_mm, |field| number(field, 0.0..=20.0), plain),
    key!(projection, choice, name),
    key!(capture_orientation, choice, name),
    key!(capture_span_cm, span, plain),
    key!(core_centre, centre, plain),
    key!(fov_fit, choice, name),
    key!(camera_distance_m, |field| unless(AUTO, field, distance), |d: &Option<f64>| d
        .map_or(json!(AUTO), Value::from)),
    key!(uv, choice, name),
    key!(boh_offset_deg, angle, plain),
    key!(boh1_half, choice, name),
    key!(boh1_color: boh_colors[0], color, hex),
    key!(boh2_color: boh_colors[1], color, hex),
    key!(tick_color, color, hex),
    key!(ticks, choice, name),
    key!(ruler_span_mm, ruler_span, plain),
    key!(boh_lift_mm, lift, plain),
    key!(trio_lift_mm, lift, plain),
    key!(lift_direction, choice, name),
    key!(depth_means, choice, name),
    key!(ignore, rects, rect_arrays),
    key!(hub_ignore, rects, rect_arrays),
    key!(hub_view, |field| unless(AUTO, field, choice), name_or_auto),
    key!(hub_marks_may_hide, |field: &Field| field.boolean(), plain),
    key!(expect, choice, name),
    key!(max_level_difference, |field| whole(field, 255.0).map(|levels| levels as u8), plain),
    key!(max_failed_pixels, |field| whole(field, 1e9), plain),
    key!(views, views, |views: &[View]| views.iter().map(name).collect()),
    key!(trajectory_axial_deg, angle, plain),
    key!(editor3d_axial_deg, angle, plain),
    key!(z_origin, |field| unless(AUTO, field, choice), name_or_auto),
    Key {
        name: "conventions",
        write: |settings, field| {
            let read = |field: &Field| Stated::read(field, start(field, settings.conventions, Stated::default()));
            unless(AUTO, field, read).map(|stated| settings.conventions = stated.unwrap_or_default())
        },
        read: |settings| {
            if settings.conventions == Stated::default() { json!(AUTO) } else { settings.conventions.printed() }
        },
    },
    Key {
        name: "hub_look",
        write: |settings, field| {
            let current = settings.hub_look.unwrap_or(Look::UNKNOWN_HUB);
            let look = unless(AUTO, field, |field| Look::read(field, start(field, current, Look::UNKNOWN_HUB)));
            look.map(|look| settings.hub_look = look)
        },
        read: |settings| settings.hub_look.map_or(json!(AUTO), |look| look.printed(&Look::UNKNOWN_HUB)),
    },
    Key {
        name: "camera",
        write: |settings, field| {
            let rule = unless(AUTO, field, |field| Rule::read(field, start(field, settings.rule(), Rule::DOCUMENTED)));
            // What another rule was learned on says nothing of this one.
            settings.learned_on = None;
            rule.map(|rule| settings.camera = rule)
        },
        read: |settings| settings.camera.as_ref().map_or(json!(AUTO), Rule::printed),
    },
    key!(learned_on, |field| unless(AUTO, field, LearnedOn::read), |on: &Option<LearnedOn>| on
        .as_ref()
        .map_or(json!(AUTO), LearnedOn::printed)),
    Key {
        name: "look",
        write: |settings, field| {
            let look = unless(AUTO, field, |field| Look::read(field, start(field, settings.look, Look::UNKNOWN)));
            look.map(|look| settings.look = look.unwrap_or(Look::UNKNOWN))
        },
        read: |settings| {
            if settings.look == Look::UNKNOWN { json!(AUTO) } else { settings.look.printed(&Look::UNKNOWN) }
        },
    },
];

/// What a table is laid over. One with a `version` is whole, and one without changes only the keys that it has.
fn start<T>(table: &Field, current: T, default: T) -> T {
    if matches!(table.get("version"), Ok(Some(_))) { default } else { current }
}

fn name_or_auto<T: Choice>(value: &Option<T>) -> Value {
    value.as_ref().map_or(json!(AUTO), name)
}

fn plain(value: &impl serde::Serialize) -> Value {
    json!(value)
}

fn name(value: &impl Choice) -> Value {
    value.name().into()
}

fn hex(color: &Color) -> Value {
    color.to_string().into()
}

fn rect_arrays(rects: &[Rect]) -> Value {
    rects.iter().map(|rect| json!(rect.to_array())).collect()
}

fn angle(field: &Field) -> Result<f64, String> {
    number(field, -3600.0..=3600.0)
}

fn whole(field: &Field, most: f64) -> Result<u64, String> {
    let value = field.number_in(0.0..=most, Notation::Unknown)?;
    if value.fract() != 0.0 {
        return Err(field.error(format!("is {value}; expected a whole number")));
    }
    Ok(value as u64)
}

fn distance(field: &Field) -> Result<f64, String> {
    number(field, 0.04..=1000.0)
}

fn color(field: &Field) -> Result<Color, String> {
    field.text()?.parse().map_err(|cause| format!("{}: {cause}", field.path))
}

fn lift(field: &Field) -> Result<f64, String> {
    number(field, 0.0..=5.0)
}

fn span(field: &Field) -> Result<[f64; 2], String> {
    match numbers(field, -300.0..=300.0)?[..] {
        [bottom, top] if top - bottom >= 1.0 => Ok([bottom, top]),
        _ => Err(field.error("should be [bottom, top] in centimetres, at least 1 cm apart")),
    }
}

fn ruler_span(field: &Field) -> Result<[f64; 2], String> {
    match numbers(field, -30.0..=300.0)?[..] {
        [from, to] if to - from >= 1.0 => Ok([from, to]),
        _ => Err(field.error("should be [from, to] in millimetres outside the surface, at least 1 mm apart")),
    }
}

fn centre(field: &Field) -> Result<[f64; 2], String> {
    array(field, 0.0..=1.0, "[x, y], as shares of the frame's width and height")
}

fn rects(field: &Field) -> Result<Vec<Rect>, String> {
    let rect = |item: Field| {
        let sides: Vec<Option<Field>> = if item.is_array() {
            item.items()?.collect()
        } else {
            ["x", "y", "width", "height"].iter().map(|key| item.get(key)).collect::<Result<_, _>>().unwrap_or_default()
        };
        let sides = sides.iter().flatten().map(|side| side.number_in(-1e6..=1e6, Notation::Unknown));
        match sides.collect::<Result<Vec<_>, _>>()?[..] {
            [x, y, width, height] if width > 0.0 && height > 0.0 => Ok(Rect { x, y, width, height }),
            _ => Err(item.error("should be [x, y, width, height] in pixels")),
        }
    };
    field.items()?.flatten().map(rect).collect()
}

fn views(field: &Field) -> Result<Vec<View>, String> {
    let listed: Vec<View> = field.items()?.flatten().map(|view| choice(&view)).collect::<Result<_, _>>()?;
    Ok([View::Unwrap, View::Orbit, View::Trajectory].into_iter().filter(|view| listed.contains(view)).collect())
}
