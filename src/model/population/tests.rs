use rand::{RngExt, SeedableRng};
use serde_json::json;

use crate::base::random::Random;
use crate::input::records::{self, RecordId, Records, ValueId};
use crate::model::{Design, Model, Population, Subjects, Task, Timed};
use crate::{Side, Sides, Spec, Table};

const SPEC: &str = r#"{"seed": 1, "fields": [{"column": "name", "type": "name"},
    {"column": "year"}, {"column": "school"}, {"column": "sex"}]}"#;

/// Names from an open vocabulary that tell the sex, years in bands, and schooling that follows the
/// year and that the young lack. The people of the smaller file are younger.
fn files(spec: &Spec) -> Records {
    let random = &mut Random::seed_from_u64(1);
    let mut table = |count: usize, first_year: u32| {
        let mut line = |_| {
            let name = random.random::<f64>().powf(-1.6) as u64;
            let letters: String = name.to_string().bytes().map(|d| char::from(d + 49)).collect();
            let year = random.random_range(first_year..1990);
            let school =
                ["low", "mid", "high"][((year - 1950 + random.random_range(0..20)) / 20) as usize];
            let school = if year > 1984 && random.random_bool(0.8) { "" } else { school };
            format!("jo{letters},{year},{school},{}\n", ["f", "m"][name as usize % 2])
        };
        Table::from_bytes(
            "name,year,school,sex\n".to_owned() + &(0..count).map(&mut line).collect::<String>(),
        )
    };
    records::code(Sides { a: table(1_500, 1965), b: table(2_000, 1950) }, spec, &()).unwrap()
}

fn model(records: &Records, spec: &Spec) -> Model {
    let task = Task::new(records, spec, Design::new(records, spec).into(), &());
    let mut model = Model::start(&task, Population::learn(&task).unwrap());
    (0..)
        .zip(&mut model.newcomers.chances)
        .for_each(|(at, chance)| *chance = (at % 7) as f32 / 6.0);
    model
}

#[test]
fn q_sums_to_one_over_all_records_seen_or_not() {
    let spec = Spec::from_json(SPEC.as_bytes()).unwrap();
    let records = files(&spec);
    let model = model(&records, &spec);
    let depends = |field, on| model.population.dependencies().any(|d| (d.0, d.1) == (field, on));
    assert!(depends(3, 0) && depends(2, 1) && !depends(1, 0));
    let predictors = json!(model.population.predictors);
    let spread = |at: usize| predictors[at]["vocabulary"]["spread"].as_f64().unwrap();
    assert!(spread(0) > 1.0 && (1..6).all(|at| spread(at) == 1.0), "only the names are open");

    // One more name stands for all that were never seen.
    let names = records.fields[0].labels.len() as u32;
    let all = [1..names + 2, 1..41, 0..4, 1..3].into_iter().fold(vec![vec![]], |starts, values| {
        let longer = |start: &Vec<ValueId>| {
            Vec::from_iter(values.clone().map(|value| [&start[..], &[ValueId(value)]].concat()))
        };
        starts.iter().flat_map(longer).collect()
    });
    let by_field = Vec::from_iter((0..4).map(|field| Vec::from_iter(all.iter().map(|r| r[field]))));
    let rarities = model.rarities(Subjects::unseen(&by_field));
    let chance = |(at, record): (usize, &Vec<ValueId>)| {
        let like_it = if record[0].0 > names { (spread(0) - 1.0) * f64::from(names) } else { 1.0 };
        let fields = (0..4).map(|field| rarities.of(field, at));
        like_it / fields.map(|rarity| f64::from(rarity.value * rarity.presence)).product::<f64>()
    };
    let total: f64 = all.iter().enumerate().map(chance).sum();
    assert!((total - 1.0).abs() < 1e-3, "{total}");
}

#[test]
fn a_stored_model_weighs_a_record_that_it_has_not_seen() {
    let spec = Spec::from_json(SPEC.as_bytes()).unwrap();
    let records = files(&spec);
    let stored = serde_json::to_string(&model(&records, &spec)).unwrap();
    let model: Model = serde_json::from_str(&stored).unwrap();
    let column = Vec::from_iter(records.fields.iter().map(|field| field.values[Side::B][0]));
    let weigh = |row: &[ValueId], column: &[ValueId]| {
        let rarities =
            model.rarities(Subjects::unseen(&Vec::from_iter(row.iter().map(|&v| vec![v]))));
        let pair = Timed { pair: Sides { a: RecordId(0), b: RecordId(0) }, gap: f64::NAN };
        model.kernel().weight(&records, pair, |field| {
            (model.design.fields[field].cell(row[field], column[field]), rarities.of(field, 0))
        })
    };
    let named = |name: ValueId| [&[name], &column[1..]].concat();
    let [new, other_new] =
        [1, 2].map(|more| named(ValueId(records.fields[0].labels.len() as u32 + more)));
    assert!(weigh(&column, &column) > 10.0 * weigh(&new, &column));
    // An equal name that nobody else has is worth more than the size of both files.
    assert!(weigh(&new, &new) > 3_500.0 * weigh(&new, &other_new));
}
