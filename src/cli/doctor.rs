//! `doctor`.

use super::output;
use crate::{
    compare::matte,
    error::{Error, Result},
    input::{Record, Settings},
    render::{Drawn, Layers, Renderer, Rock, Shot, list_adapters},
    report::terminal::{FAINT, GOOD, line},
    scene::{Framing, Scene},
};

const SIZE: (u32, u32) = (65, 256);
const ROCK: [u8; 4] = [120, 90, 60, 255];

pub fn run(adapter: Option<&str>) -> Result<u8> {
    output::print(&list_adapters().iter().map(|label| line(FAINT, "adapter", label)).collect::<String>())?;
    let renderer = Renderer::shared(adapter)?;
    output::print(&line(GOOD, "chosen", renderer.label()))?;

    // With every default, the BOHs run down the middle column.
    let settings = Settings::default();
    let scene = Scene::new(&Record::default(), &settings).map_err(Error::Usage)?;
    let texture = image::RgbaImage::from_pixel(4, 4, ROCK.into());
    let core = Drawn { scene: &scene, camera: scene.camera(Framing::whole(SIZE)), rock: Some(Rock::Own(&texture)) };
    let frame = renderer.draw(&Shot::of(core, SIZE, Layers::Picture))?;
    let [boh1, boh2] = settings.boh_colors.map(|color| color.0);
    for (x, y, expected) in [(32, 200, boh1), (32, 56, boh2), (20, 128, [ROCK[0], ROCK[1], ROCK[2]]), (1, 128, [0; 3])]
    {
        let actual = matte::color(matte::pixel(&frame, x, y)).0;
        if actual.iter().zip(expected).any(|(actual, expected)| actual.abs_diff(expected) > 2) {
            let label = renderer.label();
            return Err(Error::Gpu(format!(
                "{label} drew {actual:?} at ({x}, {y}) of the test frame, not {expected:?}; try another --adapter"
            )));
        }
    }
    output::print(&line(GOOD, "ok", "a test frame was drawn and read back with the right colours")).map(|()| 0)
}
