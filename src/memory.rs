//! Whether the process may take more memory. An allocation that fails would abort it, and a driver that runs short hangs.

pub const MIB: usize = 1 << 20;

/// Whether so many bytes could be had now. They are not touched, so asking costs nothing.
pub fn has_room(bytes: usize) -> bool {
    let mut probe = Vec::<u8>::new();
    let has_room = probe.try_reserve_exact(bytes).is_ok();
    std::hint::black_box(&probe);
    has_room
}
