//! The little algebra that Newton steps and standard errors need.

pub(crate) fn logit(p: f64) -> f64 {
    (p / (1.0 - p)).ln()
}

pub(crate) fn logistic(x: f64) -> f64 {
    1.0 / (1.0 + (-x).exp())
}

/// A small positive definite matrix.
#[derive(Clone)]
pub(crate) struct Symmetric {
    rows: Vec<Vec<f64>>,
}

impl Symmetric {
    /// Every entry of the diagonal must be positive.
    pub(crate) fn diagonal(entries: &[f64]) -> Symmetric {
        let row = |i| (0..entries.len()).map(|j| if i == j { entries[i] } else { 0.0 }).collect();
        Symmetric { rows: (0..entries.len()).map(row).collect() }
    }

    pub(crate) fn add_outer(&mut self, vector: &[f64], weight: f64) {
        for (row, x) in self.rows.iter_mut().zip(vector) {
            row.iter_mut().zip(vector).for_each(|(entry, y)| *entry += weight * x * y);
        }
    }

    /// Gauss-Jordan elimination, which needs no pivoting on a positive definite matrix.
    pub(crate) fn inverse(mut self) -> Vec<Vec<f64>> {
        for k in 0..self.rows.len() {
            let pivot = self.rows[k][k].max(f64::MIN_POSITIVE.sqrt());
            self.rows[k][k] = 1.0;
            self.rows[k].iter_mut().for_each(|entry| *entry /= pivot);
            let source = self.rows[k].clone();
            for (_, row) in self.rows.iter_mut().enumerate().filter(|(i, _)| *i != k) {
                let factor = std::mem::take(&mut row[k]);
                row.iter_mut().zip(&source).for_each(|(entry, x)| *entry -= factor * x);
            }
        }
        self.rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn inverts_a_known_matrix() {
        let mut matrix = Symmetric::diagonal(&[1.0, 2.0]);
        matrix.add_outer(&[1.0, 2.0], 1.0);
        let inverse = matrix.inverse().concat();
        for (found, expected) in inverse.iter().zip([0.75, -0.25, -0.25, 0.25]) {
            assert!((found - expected).abs() < 1e-12);
        }
    }
}
