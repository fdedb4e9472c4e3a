//! Finds an adapter. Software ones come first: they are what CI has, and they repeat exactly.

use wgpu::{Adapter, AdapterInfo, Backends, DeviceType};

use crate::error::{Error, Result};

/// How to get an adapter on a machine that has none.
const INSTALL_HINT: &str = if cfg!(target_os = "linux") {
    "Install Mesa's software renderer:\n  Debian, Ubuntu: sudo apt-get install -y mesa-vulkan-drivers\n  \
     Fedora:         sudo dnf install -y mesa-vulkan-drivers"
} else {
    "Update the system's graphics driver."
};

/// Starting a backend costs tens of milliseconds, so GL is started only if the others will not do.
fn backend_groups() -> impl Iterator<Item = Backends> {
    let allowed = Backends::from_env().unwrap_or(Backends::all()) & wgpu::Instance::enabled_backend_features();
    [Backends::PRIMARY, Backends::GL].into_iter().map(move |group| group & allowed).filter(|group| !group.is_empty())
}

fn adapters(backends: Backends) -> Vec<Adapter> {
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.flags = wgpu::InstanceFlags::empty();
    let descriptor = wgpu::InstanceDescriptor { backends, ..descriptor.with_env() };
    pollster::block_on(wgpu::Instance::new(descriptor).enumerate_adapters(backends))
}

/// Mesa calls its Vulkan driver llvmpipe too, but people know it as lavapipe.
pub(super) fn is_lavapipe(info: &AdapterInfo) -> bool {
    info.backend == wgpu::Backend::Vulkan && info.name.starts_with("llvmpipe")
}

/// An adapter's name and backend, as `--adapter` matches them and reports print them.
pub(super) fn label(info: &AdapterInfo) -> String {
    format!("{} [{}{}]", info.name, info.backend, if is_lavapipe(info) { ", lavapipe" } else { "" })
}

/// The label of every adapter that wgpu's environment variables allow.
pub fn list_adapters() -> Vec<String> {
    backend_groups().flat_map(adapters).map(|adapter| label(&adapter.get_info())).collect()
}

/// The best adapter whose label has every word of `wanted`, or else of `WGPU_ADAPTER_NAME`.
pub(super) fn choose(wanted: Option<&str>) -> Result<Adapter> {
    let wanted = wanted.map(str::to_owned).or_else(|| std::env::var("WGPU_ADAPTER_NAME").ok()).unwrap_or_default();
    let order = match wgpu::PowerPreference::from_env() {
        Some(wgpu::PowerPreference::HighPerformance) => [DeviceType::DiscreteGpu, DeviceType::IntegratedGpu],
        Some(wgpu::PowerPreference::LowPower) => [DeviceType::IntegratedGpu, DeviceType::DiscreteGpu],
        _ => [DeviceType::Cpu, DeviceType::IntegratedGpu],
    };
    let mut passed_over = Vec::new();
    for backends in backend_groups() {
        let mut found = adapters(backends);
        found.sort_by_key(|adapter| {
            let info = adapter.get_info();
            (order.iter().position(|kind| *kind == info.device_type).unwrap_or(order.len()), info.name)
        });
        for adapter in found {
            let label = label(&adapter.get_info());
            if wanted.to_lowercase().split_whitespace().all(|word| label.to_lowercase().contains(word)) {
                return Ok(adapter);
            }
            passed_over.push(label);
        }
    }
    Err(Error::Gpu(if passed_over.is_empty() {
        let limited = std::env::var("WGPU_BACKEND").map_or(String::new(), |only| format!(" with WGPU_BACKEND={only}"));
        format!("no graphics adapter was found{limited}. {INSTALL_HINT}")
    } else {
        format!("no adapter matches `{wanted}`; this machine has {}", passed_over.join(" and "))
    }))
}
