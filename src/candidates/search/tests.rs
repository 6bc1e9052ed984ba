use rand::{RngExt, SeedableRng};

use super::*;
use crate::input::records;
use crate::model::population::Population;
use crate::model::task::Random;
use crate::model::{Design, Model, Parameters, Timed};
use crate::{Spec, Table};

const SPEC: &str = r#"{"seed": 1, "fields": [{"column": "code", "type": "code"},
    {"column": "many"}, {"column": "skewed"}, {"column": "moves", "changes": {}},
    {"column": "few"}, {"column": "nested"}]}"#;

fn table(rows: usize, random: &mut Random) -> Table {
    let mut text = "code,many,skewed,moves,few,nested\n".to_owned();
    for _ in 0..rows {
        let mut values = [100..400, 0..280, 0..40, 0..20, 0..3].map(|all| random.random_range(all));
        values[2] = values[2].max(32);
        let cells = values.into_iter().chain([values[3] / 5]);
        let cell = |value: u32| random.random_bool(0.93).then(|| value.to_string());
        text +=
            &(cells.map(cell).map(Option::unwrap_or_default).collect::<Vec<_>>().join(",") + "\n");
    }
    Table::from_bytes(text)
}

#[test]
fn the_search_finds_each_pair_above_the_threshold_once() {
    let mut random = Random::seed_from_u64(1);
    let spec = Spec::from_json(SPEC.as_bytes()).unwrap();
    let tables = Sides { a: table(1_500, &mut random), b: table(1_200, &mut random) };
    let records = records::code(tables, &spec, &()).unwrap();
    let population = Population::new(&records, &spec, &()).unwrap();
    let design = Design::new(&records, &spec, &population.shifted);
    let task = Task::new(&records, &spec, &design, &population, &());
    let contexts = [Timed::new(&records, Sides { a: RecordId(0), b: RecordId(0) })];
    let rule =
        CandidateRule::new(&task, Model::new(&design, &Parameters::start(&design)), 0.5, &contexts);
    let edges = Search::new(&task).run(&rule, None).unwrap().edges;

    let mut found = edges.iter().peekable();
    for (row, column) in task
        .all(task.rows)
        .into_iter()
        .flat_map(|row| task.all(task.columns).into_iter().map(move |column| (row, column)))
    {
        let pair = task.by_file(row, column);
        let weight: f64 =
            (0..6).map(|field| rule.model.field_weight(&records, field, pair).1).product();
        let plain = population.offset(Side::A, pair.a) + population.offset(Side::B, pair.b);
        let log_weight = weight.ln() as f32 + population.pair_offset(pair);
        match found.next_if(|edge| (edge.row, edge.column) == (row, column)) {
            Some(edge) => assert!((edge.log_weight - log_weight).abs() < 1e-3),
            // The bounds know each record's own offset, and not the pair's.
            None => assert!(log_weight.min(weight.ln() as f32 + plain) < rule.threshold + 1e-3),
        }
    }
    assert!(found.next().is_none() && edges.len() > 1_000, "{} edges", edges.len());
}
