//! An audit as a summary for the terminal, a CSV of corrections and a page.

pub mod csv;
pub mod page;
pub mod sql;
pub mod summary;
