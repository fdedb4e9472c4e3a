//! `render` and `inspect`: the two ways to look at a case without judging it.

use image::{Rgba, RgbaImage};

use super::{
    args::{HoleArgs, InspectArgs, RenderArgs},
    output,
};
use crate::{
    check::{
        Evidence, Model, Staged,
        pictures::{self, Request, Subject},
    },
    error::{Error, InFile, Origin, Result},
    files,
    input::{Record, View, picture},
    outcome::Job,
    render::{Renderer, Rock},
    report::{inspection::Inspection, notes, text::printable},
    scene::{Hole, Scene, views::Orbit},
    suite::{self, Case},
};

/// The hole that the arguments name, or else the case's own, with the name of its file.
fn hole(args: &HoleArgs, case: &Case, record: &Record) -> Result<Option<(Hole, String)>> {
    let path = args.trajectory.clone().map_or_else(|| case.trajectory_path(), |given| Ok(Some(given)))?;
    let named = args.hole_id.as_deref();
    if path.is_none() && named.is_some() {
        return Err(Error::Usage("--hole picks from a trajectory, and there is none; pass --trajectory FILE".into()));
    }
    path.map(|path| Ok((suite::load_hole(&path, args.collar, named, record)?, files::slashed(&path)))).transpose()
}

/// Refuses cases that belong to different trajectories or holes.
fn require_one_hole(args: &HoleArgs, cases: &[Case], records: &[&Record], file: &str) -> Result<()> {
    let first_id = records.iter().find_map(|record| record.hole_id.as_ref());
    for (case, record) in cases.iter().zip(records) {
        let is_in_other_file =
            args.trajectory.is_none() && case.trajectory_path()?.is_none_or(|path| files::slashed(&path) != file);
        let is_in_other_hole = args.hole_id.is_none() && record.hole_id.as_ref().is_some_and(|id| Some(id) != first_id);
        if is_in_other_file {
            let cause = format!("is not on the hole of {file}; draw one hole's folder at a time");
            return Err(Error::file(case.folder(), cause));
        } else if is_in_other_hole {
            let cause = format!("case {} has another sondaje_id than the first; draw one hole at a time", case.name);
            return Err(Error::file(&case.record_path, cause));
        }
    }
    Ok(())
}

fn scene(case: &Case, model: &Model) -> Result<Scene> {
    Scene::new(&model.record, &model.settings).in_file(&case.record_path)
}

pub fn inspect(args: InspectArgs) -> Result<u8> {
    let case = suite::discover(&args.cases.selection(vec![args.path]), Job::Check)?.single("inspect")?;
    args.json.iter().try_for_each(|file| case.protect(file))?;
    let model = case.model()?;
    let hole = hole(&args.hole, &case, &model.record)?;
    let evidence = match args.size {
        Some((width, height)) => {
            let origin = || Origin::File(case.record_path.clone());
            Some(Evidence::new(origin(), origin(), RgbaImage::from_pixel(width, height, Rgba([u8::MAX; 4])).into()))
        }
        // Only the JSON has the matrix, and a capture that cannot be read leaves every other value as it is.
        None => args.json.as_ref().and_then(|_| case.images().ok()),
    };
    let staged = evidence.as_ref().and_then(|evidence| Staged::new(model.clone(), evidence).ok());
    let inspection = Inspection {
        image_size: evidence.map(|evidence| evidence.file.dimensions()),
        matrix: staged.and_then(|staged| staged.matrix_to_file()),
        name: &case.name,
        model: &model,
        scene: &scene(&case, &model)?,
        hole: hole.as_ref().map(|(hole, file)| (hole, file.clone())),
        offset_m: args.hole.offset,
    };
    let text = if output::is_stdout(args.json.as_deref()) { String::new() } else { inspection.text() };
    output::text_and_json(&text, &inspection.json(), args.json.as_deref()).map(|()| 0)
}

/// A case to draw. A record with no capture is drawn with its own texture, or bare.
enum Loaded {
    Captured(Staged),
    Uncaptured(Model, Scene, Option<RgbaImage>),
}

impl Loaded {
    fn new(case: &Case) -> Result<Self> {
        let model = case.model()?;
        if case.has_capture()? {
            return Staged::new(model, &case.images()?).map(Self::Captured);
        }
        let scene = scene(case, &model)?;
        let texture = case.image_path("texture")?.map(|path| picture::read(&path)).transpose()?;
        Ok(Self::Uncaptured(model, scene, texture))
    }

    fn record(&self) -> &Record {
        match self {
            Self::Captured(staged) => &staged.model.record,
            Self::Uncaptured(model, ..) => &model.record,
        }
    }

    fn subject(&self) -> Subject<'_> {
        match self {
            Self::Captured(staged) => staged.into(),
            Self::Uncaptured(model, scene, texture) => {
                Subject { scene, settings: &model.settings, rock: texture.as_ref().map(Rock::Own), framing: None }
            }
        }
    }
}

pub fn render(args: RenderArgs, adapter: Option<&str>) -> Result<u8> {
    if matches!(args.view, View::Field | View::Unwrap) && [args.yaw, args.pitch, args.zoom].iter().any(Option::is_some)
    {
        return Err(Error::Usage("--yaw, --pitch and --zoom need --view orbit or --view trajectory".into()));
    }
    output::require_png(&args.output)?;
    let found = suite::discover(&args.cases.selection(vec![args.path]), Job::Check)?;
    let cases = if args.view == View::Trajectory { found.cases } else { vec![found.single("this view")?] };
    cases.iter().try_for_each(|case| case.protect(&args.output))?;
    let (renderer, loaded): (&Renderer, _) = suite::side_by_side(&cases, adapter, Loaded::new)?;
    let loaded = loaded.into_iter().collect::<Result<Vec<_>>>()?;
    let subjects: Vec<Subject> = loaded.iter().map(Loaded::subject).collect();

    let records: Vec<&Record> = loaded.iter().map(Loaded::record).collect();
    let with_hole = records.iter().find(|record| record.hole_id.is_some()).unwrap_or(&records[0]);
    let hole = if args.view == View::Trajectory { hole(&args.hole, &cases[0], with_hole)? } else { None };
    if let Some((hole, file)) = &hole {
        require_one_hole(&args.hole, &cases, &records, file)?;
        let notes = notes::of_hole(hole, subjects.iter().map(|subject| subject.scene.depth_m.value));
        output::aside(&notes.iter().map(|note| format!("Note: {}\n", printable(note))).collect::<String>());
    }
    let Orbit { yaw_deg, pitch_deg, zoom } = Request::plain(args.view).orbit;
    let orbit = Orbit {
        yaw_deg: args.yaw.unwrap_or(yaw_deg),
        pitch_deg: args.pitch.unwrap_or(pitch_deg),
        zoom: args.zoom.unwrap_or(zoom),
    };
    let frame = pictures::draw(
        renderer,
        &subjects,
        hole.as_ref().map(|(hole, _)| hole),
        Request { view: args.view, size: args.size, orbit },
    )?;
    files::write_png(&args.output, &frame)?;
    let bare = if subjects.iter().any(|subject| subject.rock.is_none()) {
        "; where there is no capture the surface is bare"
    } else {
        ""
    };
    output::aside(
        &(printable(&format!("Wrote {} ({}×{}){bare}", args.output.display(), frame.width(), frame.height())) + "\n"),
    );
    Ok(0)
}
