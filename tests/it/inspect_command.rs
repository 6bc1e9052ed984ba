//! `stemlink inspect`

use std::fs;
use std::process::Command;

use serde_json::Value;

#[test]
fn the_spec_that_inspect_writes_links_the_files() {
    let folder = tempfile::tempdir().unwrap();
    let row = |n: u32| format!("p{n},{},{},{}\n", 1940 + n % 61, n % 47, 1000 + n % 89);
    let rows = |people: std::ops::Range<u32>| people.map(row).collect::<String>();
    let b = format!("Visits\n\nnr,Birth Year,Ward,ZIP\n{}", rows(50..200)).replace(',', ";");
    fs::write(folder.path().join("a"), format!("id,born,ward,postcode\n{}", rows(0..150))).unwrap();
    fs::write(folder.path().join("b"), b).unwrap();
    let run = |args: &str| {
        let mut command = Command::new(env!("CARGO_BIN_EXE_stemlink"));
        command.args(args.split(' ')).current_dir(&folder).output().unwrap()
    };

    let report: Value = serde_json::from_slice(&run("inspect a b --write-spec s").stdout).unwrap();
    assert_eq!((&report["b"]["header_row"], &report["b"]["rows"]), (&3.into(), &150.into()));
    let links = String::from_utf8(run("link a b --spec s").stdout).unwrap();
    let pairs = links.lines().skip(1).map(|line| line.split(',').collect::<Vec<_>>());
    assert_eq!(pairs.filter(|cells| cells[0] == cells[1]).count(), 100);

    for (args, says) in [
        ("inspect a lost", "cannot read lost"),
        ("inspect a b --write-spec a", "already reads"),
        (r#"inspect a b --read {"shet":"x"}"#, "did you mean \"sheet\""),
    ] {
        let output = run(args);
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8(output.stderr).unwrap().contains(says), "{args}");
    }
}
