//! How a true value changes between two registrations.

use clap::ValueEnum;
use serde_json::{Value, json};

use super::flags::name_of;
use crate::Sides;

/// File a is registered from time 0 to this, and file b in as long a period after it.
pub(super) const PERIOD: f64 = 3.0;
const CUTS: [f64; 2] = [2.0, 4.0];
pub(super) const COVARIATES: Sides<&str> = Sides { a: "income", b: "renting" };

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum Baseline {
    /// h t
    #[default]
    Exponential,
    /// (h t)^2
    Weibull,
    /// h (exp(0.4 t) - 1)
    Gompertz,
    /// A rate of h/2 up to t = 2, 2h up to t = 4, and h after it
    Piecewise,
    /// 3 h whatever the gap; the files have no times
    Constant,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(super) enum Moves {
    /// Every other value is as likely
    #[default]
    Uniform,
    /// Common values are likelier
    Population,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Change {
    pub hazard: f64,
    pub baseline: Baseline,
    pub moves_to: Moves,
    /// The log hazard ratio of each file's covariate.
    pub effects: Option<Sides<f64>>,
}

impl Change {
    /// The chance that the value is unchanged.
    pub(super) fn survival(&self, gap: f64, covariates: Sides<f64>) -> f64 {
        let h = self.hazard;
        let cumulative = match self.baseline {
            Baseline::Exponential => h * gap,
            Baseline::Weibull => (h * gap).powi(2),
            Baseline::Gompertz => h * (0.4 * gap).exp_m1(),
            Baseline::Piecewise => {
                let after = CUTS.map(|cut| (gap - cut).max(0.0));
                h * (0.5 * gap + 1.5 * after[0] - after[1])
            }
            Baseline::Constant => h * PERIOD,
        };
        let effects = self.effects.unwrap_or_default();
        (-cumulative * (effects.a * covariates.a + effects.b * covariates.b).exp()).exp()
    }

    /// The `changes` of a spec that matches the truth.
    pub(super) fn spec(&self) -> Value {
        let mut spec =
            json!({"hazard": name_of(&self.baseline), "moves_to": name_of(&self.moves_to)});
        if self.baseline == Baseline::Piecewise {
            spec["cuts"] = json!(CUTS);
        }
        if self.effects.is_some() {
            spec["covariates"] = json!(COVARIATES.map(|name| [name]));
        }
        spec
    }
}
