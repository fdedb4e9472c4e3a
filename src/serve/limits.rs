//! The most that the page takes, holds and waits for. `docs/serve.md` states each.

use std::time::Duration;

/// Of one upload, and of one ticket with its archives unpacked. It holds dozens of a phone's photos.
pub const TICKET_BYTES: usize = 128 << 20;
/// Of one ticket.
pub const FILES: usize = 1_000;
/// With more rows than this, only those that have an image are offered.
pub const LISTED_ROWS: usize = 1_000;
/// The tickets that are held at once, and the memory that they may take. The one that was used longest ago goes first.
pub const TICKETS: usize = 200;
pub const HELD_BYTES: usize = 2 << 30;
/// A ticket that nobody has looked at for this long is forgotten.
pub const IDLE: Duration = Duration::from_secs(60 * 60);
/// For a request's headers, and for each next part of its body.
pub const SILENCE: Duration = Duration::from_secs(10);
/// Ends a request that trickles, or whose answer is never read. The longest calibration is far shorter.
pub const CONNECTION: Duration = Duration::from_secs(30 * 60);
