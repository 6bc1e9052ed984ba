//! On tiny files, the engine's link probabilities are those of a sum over all linkages.

mod auto;
mod given;
mod likelihood;
mod paper;
