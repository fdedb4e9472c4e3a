//! The device, and what happens when it fails: the first fault is kept and ends all its later draws.

use std::{
    panic::{AssertUnwindSafe, catch_unwind},
    sync::{Arc, Mutex, Once, OnceLock, PoisonError},
    time::Duration,
};

use wgpu::util::DeviceExt;

use super::{adapter, byte_order::ByteOrder, pipelines::Pipelines, pool::Pool, target::Target};
use crate::{
    error::{Error, Result},
    memory,
    timing::Stage,
};

/// The longest wait for one part of one frame.
const TIMEOUT: Duration = Duration::from_secs(60);

/// What Mesa maps for its libraries and threads, with a margin. With less, it waits for ever on threads that never started.
const DRIVER_MIB: usize = 300;

/// What came of asking for each adapter.
static OPENED: Mutex<Vec<(Option<String>, Result<&'static Renderer>)>> = Mutex::new(Vec::new());

/// A device with its pipelines. Any number of threads may draw with it.
pub struct Renderer {
    pub(super) device: wgpu::Device,
    pub(super) queue: wgpu::Queue,
    pub(super) pipelines: Pipelines,
    pub(super) idle_targets: Pool<Target>,
    pub(super) idle_textures: Pool<wgpu::Texture>,
    pub(super) timeout: Duration,
    /// GL has one context, and wgpu panics if a thread waits more than a few seconds for it.
    pub(super) turn: Option<Mutex<()>>,
    fault: Arc<OnceLock<String>>,
    label: String,
}

impl Renderer {
    /// Frees what is kept for the next frame.
    #[cfg(feature = "serve")]
    pub fn rest(&self) {
        self.idle_targets.clear();
        self.idle_textures.clear();
        // A device that has failed says so at its next frame.
        self.device.poll(wgpu::PollType::Poll).ok();
    }

    /// The process's renderer on the adapter that is `wanted`. A failure lasts until [`Self::forget_failures`], so
    /// that a run does not wait for a hung GPU once for each case.
    pub fn shared(wanted: Option<&str>) -> Result<&'static Self> {
        if OPENED.try_lock().is_err() {
            ready_memory();
        }
        Self::opened(wanted).0
    }

    /// The same, with a guard that keeps every other thread from it.
    pub(super) fn opened(wanted: Option<&str>) -> (Result<&'static Self>, impl Sized + use<>) {
        let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, known)) = opened.iter().find(|(name, _)| name.as_deref() == wanted) {
            return (known.clone(), opened);
        }
        // It is never dropped: other threads may be drawing, and closing a device only slows the exit.
        let renderer = Stage::Device.time(|| Self::new(wanted)).map(|renderer| &*Box::leak(Box::new(renderer)));
        opened.push((wanted.map(str::to_owned), renderer.clone()));
        (renderer, opened)
    }

    /// Lets the next [`Self::shared`] open a new device in place of one that was lost or could not be opened.
    pub fn forget_failures() {
        let mut opened = OPENED.lock().unwrap_or_else(PoisonError::into_inner);
        opened.retain(|(_, renderer)| renderer.as_ref().is_ok_and(|renderer| renderer.fault.get().is_none()));
    }

    pub(super) fn new(wanted: Option<&str>) -> Result<Self> {
        if !memory::has_room(DRIVER_MIB * memory::MIB) {
            return Err(Error::Gpu(format!(
                "a graphics driver takes {DRIVER_MIB} MB of memory, which this process is not allowed"
            )));
        }
        let adapter = adapter::choose(wanted)?;
        let info = adapter.get_info();
        let label = adapter::label(&info);
        let (device, queue) = pollster::block_on(adapter.request_device(&wgpu::DeviceDescriptor {
            required_limits: wgpu::Limits::downlevel_webgl2_defaults().using_resolution(adapter.limits()),
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            ..Default::default()
        }))
        .map_err(|error| Error::Gpu(format!("{label} could not be opened: {error}")))?;

        let fault = Arc::new(OnceLock::new());
        let on_error = Arc::clone(&fault);
        let on_loss = Arc::clone(&fault);
        device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| {
            on_error.get_or_init(|| error.to_string());
        }));
        device.set_device_lost_callback(move |reason, message| {
            on_loss.get_or_init(|| format!("the device was lost ({reason:?}) {message}"));
        });
        Ok(Self {
            pipelines: Pipelines::new(&device, ByteOrder::quickest_on(&info)),
            device,
            queue,
            idle_targets: Pool::new(),
            idle_textures: Pool::new(),
            timeout: TIMEOUT,
            turn: (info.backend == wgpu::Backend::Gl).then(Mutex::default),
            fault,
            label,
        })
    }

    /// The adapter's name and backend.
    pub fn label(&self) -> &str {
        &self.label
    }

    /// Runs GPU work, and turns every way in which it can fail into one error.
    pub(super) fn guarded<T>(&self, work: impl FnOnce() -> Result<T, String>) -> Result<T> {
        let _turn = self.turn.as_ref().map(|turn| turn.lock().unwrap_or_else(PoisonError::into_inner));
        let failed = |cause: &String| Error::Gpu(format!("the GPU failed on {}: {}", self.label, cause.trim()));
        if let Some(cause) = self.fault.get() {
            return Err(failed(cause));
        }
        // Some of wgpu's calls panic on a lost device instead of reporting it.
        let result = catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| Err("the driver gave up".into()));
        match (result, self.fault.get()) {
            (_, Some(cause)) => Err(failed(cause)),
            (Err(cause), None) => Err(failed(self.fault.get_or_init(|| cause))),
            (Ok(value), None) => Ok(value),
        }
    }

    pub(super) fn buffer(&self, label: &str, contents: &[u8], usage: wgpu::BufferUsages) -> wgpu::Buffer {
        self.device.create_buffer_init(&wgpu::util::BufferInitDescriptor { label: Some(label), contents, usage })
    }

    /// Makes the device fail as a driver reset would.
    #[cfg(test)]
    pub fn lost() -> Self {
        let renderer = Self::new(None).unwrap();
        renderer.lose();
        renderer
    }

    #[cfg(test)]
    pub fn lose(&self) {
        self.device.destroy();
    }
}

/// For a thread that must wait for the device. It writes to as much memory as a phone's frame passes through, and frees it.
/// An allocator that keeps that memory then has its pages ready, and they are not faulted in one by one during the draw.
fn ready_memory() {
    const BUFFERS: usize = 5;
    const BUFFER_BYTES: usize = 4 << 20;
    static ONCE: Once = Once::new();
    ONCE.call_once(|| {
        if memory::has_room(2 * BUFFERS * BUFFER_BYTES) {
            std::hint::black_box([(); BUFFERS].map(|()| vec![1_u8; BUFFER_BYTES]));
        }
    });
}
