//! The tuned numbers of the measuring: one struct for each stage, with the reason beside each number.
//!
//! A length whose name has no unit is in the image's [unit](super::unit_px). A gain is a log of odds, as
//! [`paint`](super::paint) explains. No setting changes these, so after changing one, run `bench/run accuracy`.

/// Declares a struct and its one value together, so that each number stands beside its name and its reason.
macro_rules! tuning {
    ($value:ident: $stage:ident { $($(#[$reason:meta])* $name:ident: $type:ty = $number:expr,)* }) => {
        pub struct $stage {
            $($(#[$reason])* pub $name: $type,)*
        }

        pub const $value: $stage = $stage { $($name: $number,)* };
    };
}

mod certainty;
mod discs;
mod dots;
mod extras;
mod frame;
mod ground;
mod hub_look;
mod learning;
mod lines;
mod model;
mod pens;
mod ridges;
mod rock;
mod scan;
mod stretches;
mod ticks;

pub use certainty::CERTAINTY;
pub use discs::DISCS;
pub use dots::DOTS;
pub use extras::EXTRAS;
pub use frame::FRAME;
pub use ground::GROUND;
pub use hub_look::HUB_LOOK;
pub use learning::LEARNING;
pub use lines::LINES;
pub use model::MODEL;
pub use pens::PENS;
pub use ridges::RIDGES;
pub use rock::ROCK;
pub use scan::SCAN;
pub use stretches::STRETCHES;
pub use ticks::TICKS;
