//! Which pairs are worth weighing: the rule, the search, and the links that it misses.

pub(crate) mod edge;
pub(crate) mod missed;
pub(crate) mod rule;
pub(crate) mod search;
