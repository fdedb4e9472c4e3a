//! What `calibrate` learned, in words.

use super::text::counted;
use crate::{
    calibrate::Calibration,
    input::{
        Bands, Choice, Formula, Gauge, LearnedOn, Look, Orientation, Projection, Quantity, Rule, Scale, Settings,
        Style, Ticks,
    },
    numbers::rounded,
};

/// The rule in a sentence.
pub fn rule(settings: &Settings) -> String {
    let rule = settings.rule();
    let view = match rule.distance_mm {
        _ if settings.projection == Projection::Unwrap => "The core is unwrapped".to_owned(),
        None => "The view is orthographic".to_owned(),
        Some(distance) => format!("The camera stands {}", distance_words(distance)),
    };
    let fills = |scale: Scale, gauge, of| scale == Scale { gauge, px: Formula::of(1.0, of) };
    // The documented camera has the core just fill the height, so it says nothing more of the lens.
    let fills_height = fills(rule.along, Gauge::Length, Quantity::Height)
        || (rule.distance_mm, rule.along) == (Rule::DOCUMENTED.distance_mm, Rule::DOCUMENTED.along);
    let mut clauses = vec![view];
    if fills_height && rule.across.is_some_and(|across| fills(across, Gauge::Breadth, Quantity::Width)) {
        clauses.push("the core's outline is stretched to fill the image".into());
    } else {
        clauses.push(scale_words(rule.along));
        clauses.extend(rule.across.map(|across| format!("across the core {}", scale_words(across))));
    }
    if rule.centre_px != Rule::DOCUMENTED.centre_px {
        clauses.push(format!(
            "the view's centre is {} from the left and {} from the top",
            size_words(rule.centre_px[0]),
            size_words(rule.centre_px[1])
        ));
    }
    clauses.extend((rule.roll_deg != 0.0).then(|| format!("the picture is rolled by {}°", rule.roll_deg)));
    clauses.extend((rule.tilt_deg != 0.0).then(|| format!("the camera is tilted by {}°", rule.tilt_deg)));
    clauses.extend((rule.aim_mm != [0.0; 2]).then(|| {
        format!("it looks {} mm right of the core's middle and {} mm up from it", rule.aim_mm[0], rule.aim_mm[1])
    }));
    clauses.extend((rule.bands == Bands::Kept).then(|| "the black bands count as part of the image".into()));
    let orientation = settings.capture_orientation;
    clauses.extend((orientation != Orientation::Upright).then(|| format!("the image is then {}", orientation.name())));
    listed(clauses) + "."
}

fn listed(mut clauses: Vec<String>) -> String {
    match clauses.pop() {
        Some(last) if !clauses.is_empty() => format!("{}, and {last}", clauses.join(", ")),
        last => last.unwrap_or_default(),
    }
}

fn percent(share: f64) -> f64 {
    rounded(share * 100.0, 2)
}

fn distance_words(distance: Formula) -> String {
    let (first, part) = match distance.as_sum().as_deref() {
        Some(&[first]) => (first, "axis"),
        Some(&[first, second]) if (second.factor, second.of) == (1.0, Quantity::Radius) => (first, "surface"),
        _ => return format!("`{distance}` mm from the core's axis"),
    };
    match first.of {
        Quantity::One => format!("{} mm from the core's {part}", first.factor),
        Quantity::Radius => format!("{} radii from the core's axis", first.factor),
        Quantity::ArcDistance => "where it sees just the record's arc".into(),
        fov => format!(
            "where the core's {part} fills {}% of the record's FOV{}",
            percent(first.factor.recip()),
            fov_words(fov)
        ),
    }
}

fn fov_words(quantity: Quantity) -> &'static str {
    match quantity {
        Quantity::FillAcross | Quantity::FocalAcross => " (taken across the core)",
        Quantity::FillDiagonal | Quantity::FocalDiagonal => " (taken along the diagonal)",
        _ => "",
    }
}

fn scale_words(Scale { gauge, px }: Scale) -> String {
    let subject = match gauge {
        Gauge::Lens if px == Formula::of(1.0, px.0[0].of) && px.0[0].of.follows_fov() => {
            return format!("its lens has the record's FOV{}", fov_words(px.0[0].of));
        }
        Gauge::Lens => "its focal length is",
        Gauge::Length => "the core's length is",
        Gauge::Breadth => "the core's breadth is",
        Gauge::Axis => "30 cm at the axis is",
        Gauge::Turn => "a whole turn is",
    };
    format!("{subject} {}", size_words(px))
}

fn size_words(size: Formula) -> String {
    let Some(terms) = size.as_sum() else { return format!("`{size}` px") };
    let mut words = String::new();
    for term in terms {
        let whole = match term.of {
            Quantity::One => "",
            Quantity::Width => "the image's width",
            Quantity::Height => "the image's height",
            Quantity::ScreenWidth => "cylinderScreenWidthPx",
            Quantity::ScreenHeight => "cylinderScreenHeightPx",
            _ => "what the record's FOV gives",
        };
        if !words.is_empty() {
            words += if term.factor < 0.0 { " less " } else { " plus " };
        }
        words += &match term.factor.abs() {
            px if whole.is_empty() => format!("{px} px"),
            1.0 => whole.to_owned(),
            share => format!("{}% of {whole}", percent(share)),
        };
    }
    words
}

/// The look in a sentence.
pub fn look(settings: &Settings) -> String {
    let Look { boh, ellipse, tick, dot, .. } = settings.look;
    let kinds = [("BOHs", boh), ("ellipses", ellipse), ("ticks", tick), ("dots", dot)];
    let kinds = kinds.into_iter().filter_map(|(name, style)| Some(format!("{name} {}", style_words(&style?))));
    let field = match listed(kinds.collect()) {
        kinds if kinds.is_empty() => "Its marks are plain enough to measure without a look.".to_owned(),
        kinds => format!("It draws {kinds}."),
    };
    let hub = settings.hub_look.map_or_else(String::new, |look| {
        let discs = if look.has_discs { "with" } else { "without" };
        format!(
            " Hub draws its lines {} mm off the surface and its dots {} mm, {discs} discs.",
            look.lifts.ellipse_mm, look.lifts.dot_mm
        )
    });
    field + &hub
}

fn style_words(style: &Style) -> String {
    let [least, most] = style.width_px.map(|px| rounded(px.into(), 1));
    let width = if most <= 1.25 * least {
        format!("{} px wide", rounded(least.midpoint(most), 1))
    } else {
        format!("{least} to {most} px wide")
    };
    if style.inked < 1.0 { width + " in dashes" } else { width }
}

/// Where the rule is not what the record states, and what that costs.
pub fn departure(calibration: &Calibration) -> Option<String> {
    let settings = &calibration.settings;
    let departure_px = calibration.departure_px();
    let unused = if settings.rule().quantities().any(Quantity::follows_fov) {
        ""
    } else {
        ", and the app does not use the record's FOV"
    };
    (departure_px > settings.tolerance_px).then(|| {
        format!(
            "A Hub that lays the image on the core from the record alone would be up to {departure_px:.0} px out. This is \
             not the view that the record states{unused}."
        )
    })
}

/// How well the rule predicts, and over which phones. `None` for settings that have no rule of their own.
pub fn range(calibration: &Calibration) -> Option<String> {
    let LearnedOn { height_px, aspect, fov_deg, .. } = calibration.settings.learned_on.as_ref()?;
    let span = |range: &[f64; 2], decimals| match range.map(|value| rounded(value, decimals)) {
        [least, most] if least == most => least.to_string(),
        [least, most] => format!("{least} to {most}"),
    };
    let test = match calibration.predicts_px {
        None => "All are of one size, so the rule is known only for that screen.".to_owned(),
        Some(px) if calibration.predicts() => {
            format!("Fitted without each phone in turn, it predicts that one within {px:.1} px.")
        }
        Some(px) => format!("Fitted without one phone, it is {px:.1} px out on that one, so it needs more phones."),
    };
    Some(format!(
        "The rule was learned on images {} px high and {} times as wide, with FOVs of {}°. {test}",
        span(height_px, 0),
        span(aspect, 2),
        span(fov_deg, 1)
    ))
}

/// What the captures had too little variety to show.
pub fn left_open(calibration: &Calibration) -> Vec<String> {
    let staged: Vec<_> = calibration.trials.iter().map(|trial| &trial.staged).collect();
    let first = staged[0];
    let (width, height) = first.capture.framing.size;
    let core = if first.scene.radius_m.value == crate::scene::radius_m(crate::input::Diameter::H) { "H" } else { "N" };
    let has_trios = staged.iter().any(|staged| !staged.model.record.trios.is_empty());
    let settings = &calibration.settings;
    let doubts = [
        (
            staged.iter().all(|other| other.scene.radius_m.value == first.scene.radius_m.value),
            format!("all are {core} core"),
        ),
        (
            staged.iter().all(|other| other.scene.fov_deg.value == first.scene.fov_deg.value),
            format!("all have a FOV of {}°", first.scene.fov_deg.value),
        ),
        (
            staged.iter().all(|other| other.capture.framing.size == (width, height)),
            format!("all are {width}×{height} px"),
        ),
        (!has_trios, "none has a trio, so the look of ellipses and dots is not known".into()),
        (has_trios && settings.look.dot.is_none() && settings.look != Look::UNKNOWN, "no dots were found".into()),
        (settings.ticks == Ticks::None, "no ticks were found, so none will be checked".into()),
    ];
    doubts.into_iter().filter(|(holds, _)| *holds).map(|(_, doubt)| doubt).collect()
}

/// The first line, given how many captures there were and how many bear the settings out.
pub fn headline(count: usize, agreeing: usize, fits: bool) -> String {
    let captures = counted(count, "capture");
    match count - agreeing {
        0 if fits => format!("Calibrated on {captures}, which all bear these settings out:"),
        0 => format!("NO rule was found that holds beyond these {captures}. The nearest is below."),
        left_out if fits => {
            format!("Calibrated on {agreeing} of {captures}. {left_out} did not agree, and should be looked at:")
        }
        _ => format!(
            "NO settings make enough of these {captures} agree. The nearest are below; try `boresight explain`."
        ),
    }
}
