//! `antumbra check`

use super::Place;

#[test]
fn a_quick_check_needs_no_data_and_holds_every_technique_to_limits() {
    let place = Place::new();
    let printed = place.run("check --quick --validate --stats check.json");
    let all = place.json("check.json");
    let rows = all["checks"].as_array().unwrap();
    assert_eq!((all["passed"].as_bool(), rows.len()), (Some(true), 4 * 9 + 2));
    assert!(
        printed.contains(all["device"].as_str().unwrap())
            && printed.contains("all 38 checks passed")
    );
    for row in rows {
        let (error, limit) =
            (row["error"].as_f64().unwrap(), row["limits"]["error"].as_f64().unwrap());
        assert!(error > 0.0 && error <= limit && limit <= 0.2, "{row}");
        assert!(row["passes_ms"].is_null());
    }
    assert_eq!(place.files(), ["check.json"]);
}
