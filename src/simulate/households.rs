//! Populations that are drawn one household at a time, and followed from wave a to wave b.

mod addresses;
mod census;
mod family;
mod field;
mod names;
mod panel;
mod roster;
mod society;
mod waves;

pub(super) use census::Census;
pub(super) use panel::Panel;
pub(super) use waves::waves;
