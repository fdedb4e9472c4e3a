//! Uses the time in which the driver starts, which is most of a run of one case.

use bytemuck::Zeroable;

use super::{Renderer, pipelines::Pipeline, strokes::Tile, target::Precision};
use crate::error::Result;

impl Renderer {
    /// [`Self::shared`], for a thread that has nothing else to do while others ready their images. It builds what the usual
    /// frame needs. A fault in that is kept, for each draw to report.
    pub fn warmed_up(wanted: Option<&str>) -> Result<&'static Self> {
        let (renderer, others_wait) = Self::opened(wanted);
        let renderer = renderer?;
        // A software driver starts its compiler only at the first draw, on a thread of its own. So the quickest pipeline
        // is built and drawn with before other threads may take the cores, and the rest are built while that compiles.
        let draw_nothing = || {
            let nothing = renderer.batch(Pipeline::Strokes(Precision::Bytes), None, &[Tile::zeroed()]);
            let target = renderer.target((1, 1), Precision::Bytes);
            let submission = renderer.submit(nothing.as_slice(), &target, (0, 0), wgpu::Color::BLACK)?;
            drop(others_wait);
            renderer.read_back(&target, submission, (1, 1))
        };
        let build_rest =
            || [Pipeline::Rim, Pipeline::Texels].map(|rest| renderer.pipelines.get(&renderer.device, rest));
        // GL has one context, so its threads would only wait for each other.
        if renderer.turn.is_none() {
            let _ = renderer.guarded(|| {
                std::thread::scope(|scope| {
                    scope.spawn(build_rest);
                    draw_nothing()
                })
            });
        }
        Ok(renderer)
    }
}
