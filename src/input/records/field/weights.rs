//! The spec's weights for values, matched to a field's labels.

use foldhash::HashMap;

use super::form::Form;
use crate::input::records::ValueId;
use crate::input::records::cells::counted;
use crate::spec::{Destination, FieldSpec, invalid, quoted};
use crate::{InputError, Warning};

/// One weight for each label, if the setting `key` has weights.
pub(super) fn resolve(
    destination: Option<&Destination>,
    key: &str,
    spec: &FieldSpec,
    form: Form,
    ids: &HashMap<&str, ValueId>,
    warnings: &mut Vec<Warning>,
) -> Result<Option<Vec<f64>>, InputError> {
    let Some(Destination::Weights(given)) = destination else { return Ok(None) };
    let refuse = |fault: String| invalid(&format!("{key} of {}", quoted(&spec.title())), fault);
    let (mut weights, mut unmatched) = (vec![None; ids.len()], 0);
    for (value, &weight) in given {
        match ids.get(form.label(value).as_str()) {
            Some(id) if weights[id.index() - 1].replace(weight).is_some_and(|w| w != weight) => {
                let value = quoted(value);
                return Err(refuse(format!("{value} has two weights, written in two ways")));
            }
            Some(_) => {}
            None => unmatched += 1,
        }
    }
    if unmatched > 0 {
        let message = format!(
            "`{key}` has a weight for {} that neither file holds. Write values as they are \
             after `recode` and `transform`.",
            counted(unmatched, "value")
        );
        warnings.push(Warning::new("unused_weights", message));
    }
    let least = given.values().copied().filter(|&weight| weight > 0.0).fold(f64::MAX, f64::min);
    let weights: Vec<f64> = weights.into_iter().map(|weight| weight.unwrap_or(least)).collect();
    if weights.iter().filter(|&&weight| weight > 0.0).count() < ids.len().min(2) {
        return Err(refuse("every value needs another to go to: give two a weight above 0".into()));
    }
    Ok(Some(weights))
}
