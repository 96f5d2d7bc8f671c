//! One check, for people and for scripts.

use antumbra::{PassTime, Technique};
use serde_json::{Map, Value, json};

use super::score::{MEASURES, Score};
use crate::args::technique_name;
use crate::units::milliseconds;

pub struct Row {
    pub scene: &'static str,
    pub technique: Technique,
    pub score: Score,
    /// If it was timed.
    pub passes: Option<Vec<PassTime>>,
}

pub fn heading() -> String {
    let measures = MEASURES.map(|(key, _)| (key.into(), "limit".into()));
    line("scene", "technique", measures, "result")
}

fn line(scene: &str, technique: &str, measures: [(String, String); 4], result: &str) -> String {
    let measures = measures.map(|(figure, limit)| format!("{figure:>9} / {limit:5}")).concat();
    format!("{scene:13}{technique:10}{measures}  {result}")
}

impl Row {
    pub fn text(&self) -> String {
        let Score { figures, limits } = &self.score;
        let measures = std::array::from_fn(|at| {
            let decimals = MEASURES[at].1;
            (format!("{:.decimals$}", figures[at]), format!("{:.decimals$}", limits[at]))
        });
        let missed: Vec<_> = self.score.missed().collect();
        let result =
            if missed.is_empty() { "ok".into() } else { format!("MISSED {}", missed.join(", ")) };
        let row = line(self.scene, technique_name(self.technique), measures, &result);
        match self.passes.as_deref() {
            None => row,
            Some([]) => row + "\n  no times: this device's queue has no timestamps",
            Some(passes) => {
                let total = passes.iter().map(|pass| pass.milliseconds).sum();
                let times = crate::stats::times_by_name(passes).into_iter();
                times.chain([("all passes", total)]).fold(row, |text, (name, time)| {
                    format!("{text}\n  {name:20}{:>10}", milliseconds(time))
                })
            }
        }
    }

    /// Scripts rely on these keys.
    pub fn json(&self) -> Value {
        let by_key = |values: [f64; 4]| {
            let pairs = MEASURES.into_iter().zip(values);
            pairs.map(|((key, decimals), value)| {
                (key.to_owned(), if decimals == 0 { json!(value as u64) } else { json!(value) })
            })
        };
        let mut row = Map::new();
        row.insert("scene".into(), self.scene.into());
        row.insert("technique".into(), technique_name(self.technique).into());
        row.extend(by_key(self.score.figures));
        row.insert("limits".into(), by_key(self.score.limits).collect());
        row.insert("passed".into(), self.score.passes().into());
        if let Some(passes) = &self.passes {
            let times = crate::stats::times_by_name(passes).into_iter();
            row.insert("passes_ms".into(), times.collect());
        }
        row.into()
    }
}
