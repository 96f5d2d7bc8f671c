//! The page that `compare` writes: one file, with no script and nothing to fetch.

mod pictures;

use std::ffi::OsString;
use std::fmt::{self, Display, Write};

use antumbra::Technique;
use antumbra_scene::Scene;
use antumbra_stage::Picture;
use anyhow::Result;
use base64::prelude::{BASE64_STANDARD, Engine};
use serde_json::Value;

use self::pictures::Detail;
pub use self::pictures::Difference;
use crate::args::{technique_name, technique_summary};
use crate::truth::Truth;
use crate::{output, units};

/// What one technique drew, and what it cost.
pub struct Entry {
    pub technique: Technique,
    pub picture: Picture,
    /// Of all lights, from ray tracing.
    pub difference: Picture,
    /// With the keys of `bench --truth`.
    pub stats: Value,
}

pub struct Report<'a> {
    pub title: String,
    /// The options that all entries share.
    pub options: Vec<OsString>,
    pub scene: &'a Scene,
    pub truth: &'a Truth,
    /// At least one.
    pub entries: &'a [Entry],
}

/// A figure that is shown for each technique. Less is better.
struct Column {
    heading: &'static str,
    key: &'static str,
    text: fn(f64) -> String,
}

const COLUMNS: [Column; 6] = [
    Column { heading: "Error", key: "error", text: |error| format!("{error:.4}") },
    Column { heading: "Leaks", key: "leaks", text: |n| units::count(n as u64) },
    Column { heading: "Blotches", key: "blotches", text: |n| units::count(n as u64) },
    Column { heading: "Time", key: "shadow_ms", text: units::milliseconds },
    Column { heading: "Memory", key: "map_bytes", text: |bytes| units::mebibytes(bytes as u64) },
    Column { heading: "Triangles", key: "triangles_drawn", text: |n| units::count(n as u64) },
];

impl Entry {
    fn name(&self) -> &'static str {
        technique_name(self.technique)
    }

    fn number(&self, key: &str) -> f64 {
        self.stats[key].as_f64().unwrap_or_default()
    }
}

impl Report<'_> {
    pub fn html(&self) -> Result<String> {
        let mut page = String::new();
        self.head(&mut page)?;
        self.table(&mut page)?;
        self.close_ups(&mut page)?;
        for entry in self.entries {
            self.section(&mut page, entry)?;
        }
        self.method(&mut page)?;
        Ok(page + "</main></body></html>\n")
    }

    fn head(&self, page: &mut String) -> fmt::Result {
        let (first, title) = (&self.entries[0], Text(&self.title));
        let [device, driver] =
            ["device", "driver"].map(|key| Text(first.stats[key].as_str().unwrap_or_default()));
        let [casters, triangles] =
            ["casters", "triangles_scene"].map(|key| units::count(first.number(key) as u64));
        let ([width, height], style) = (self.truth.size, include_str!("style.css"));
        let lights = match self.truth.lights() {
            1 => "1 light".into(),
            lights => format!("{} lights", units::count(lights as u64)),
        };
        writeln!(
            page,
            r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; style-src 'unsafe-inline'">
<title>Shadows compared: {title}</title>
<style>{style}</style></head><body><main>
<header><p class="brand">Antumbra · shadows against ray tracing</p><h1>{title}</h1>
<p class="dim">{casters} casters · {triangles} triangles · {lights} · {width}×{height} · {device}, {driver}</p>
</header>"#
        )?;
        let no_shadow = (self.truth.shadowed_pixels() == 0)
            .then_some("No shadow is in view, so the errors are counts of wrong pixels.");
        let night = self.scene.is_night().then_some(
            "A technique chooses how the sun's shadows are made, and this scene has only lamps.",
        );
        let warnings = self.scene.warnings.iter().map(String::as_str);
        for warning in warnings.chain(no_shadow).chain(night) {
            writeln!(page, r#"<p class="warning">{}</p>"#, Text(warning))?;
        }
        Ok(())
    }

    fn table(&self, page: &mut String) -> fmt::Result {
        page.push_str(r#"<div class="table"><table><thead><tr><th>Technique</th>"#);
        for column in &COLUMNS {
            write!(page, "<th>{}</th>", column.heading)?;
        }
        page.push_str("</tr></thead><tbody>\n");
        for entry in self.entries {
            write!(page, r##"<tr><th><a href="#{0}">{0}</a></th>"##, entry.name())?;
            for column in &COLUMNS {
                let all = || self.entries.iter().map(|entry| entry.number(column.key));
                let value = entry.number(column.key);
                let class = if all().all(|other| value <= other) { "cell best" } else { "cell" };
                let percent = 100.0 * value.max(0.0) / all().fold(f64::MIN_POSITIVE, f64::max);
                write!(
                    page,
                    r#"<td><div class="{class}"><span>{}</span><i><b style="width:{percent:.1}%"></b></i></div></td>"#,
                    (column.text)(value)
                )?;
            }
            page.push_str("</tr>\n");
        }
        writeln!(
            page,
            r##"</tbody></table></div><p class="dim">Less is better in every column, and the least is green.
<a href="#method">How they are measured</a></p>"##
        )
    }

    fn close_ups(&self, page: &mut String) -> Result<()> {
        let differences: Vec<_> = self.entries.iter().map(|entry| &entry.difference).collect();
        let detail = Detail::worst(self.truth.size, &differences);
        let Detail { corner: [x, y], size: [width, height] } = detail;
        writeln!(
            page,
            r#"<section><h2>Up close</h2>
<p class="dim">The {width}×{height} pixels from ({x}, {y}), where the techniques go wrong the most.</p>
{}<div class="close">"#,
            legend()
        )?;
        for (entry, difference) in self.entries.iter().zip(differences) {
            let name = entry.name();
            writeln!(
                page,
                "<figure><figcaption>{name}</figcaption>{}{}</figure>",
                image(&detail.of(&entry.picture), &format!("{name}, up close"))?,
                image(&detail.of(difference), &format!("{name}'s difference, up close"))?
            )?;
        }
        Ok(writeln!(page, "</div></section>")?)
    }

    fn section(&self, page: &mut String, entry: &Entry) -> Result<()> {
        let (name, difference) = (entry.name(), &entry.difference);
        write!(page, r#"<section id="{name}"><h2>{name}</h2>"#)?;
        write!(page, r#"<p class="dim">{}"#, technique_summary(entry.technique))?;
        if let Some((object, share)) = pictures::worst_object(&self.truth.objects, difference) {
            let object = Text(&self.scene.objects[object].name);
            write!(page, " {:.0}% of its wrong pixels are on <q>{object}</q>.", share * 100.0)?;
        }
        page.push_str("</p>\n");
        if entry.stats["warp_fell_back"] == true {
            page.push_str(r#"<p class="warning">For this sun and camera, the map is uniform.</p>"#);
        }
        if entry.number("dropped") > 0.0 {
            let dropped = units::count(entry.number("dropped") as u64);
            write!(page, r#"<p class="warning">The atlas had no room for {dropped} shadows.</p>"#)?;
        }
        page.push_str("<dl>");
        for column in &COLUMNS {
            let value = (column.text)(entry.number(column.key));
            write!(page, "<div><dt>{}</dt><dd>{value}</dd></div>", column.heading)?;
        }
        writeln!(
            page,
            r#"</dl><div class="pair"><figure>{}</figure><figure>{}{}</figure></div></section>"#,
            image(&entry.picture, &format!("The scene with {name} shadows"))?,
            image(difference, &format!("The difference between {name} and ray tracing"))?,
            legend()
        )?;
        Ok(())
    }

    fn method(&self, page: &mut String) -> fmt::Result {
        let soft = self.truth.is_soft().then(|| {
            format!(
                "<li><b>A light with a radius</b> is traced as a disc. A pixel is then wrong by its difference from the
true share of the light, and shadowed by the share that it lacks. A difference marks it past {} of 255. Leaks
and blotches need the whole square in full shadow or full light. Only tiles and pages are soft.</li>\n",
                pictures::SOFT_TOLERANCE
            )
        });
        let soft = soft.unwrap_or_default();
        writeln!(
            page,
            r#"<section id="method"><h2>Method</h2><ul>
<li><b>Error</b> is the number of pixels that are wrongly lit or wrongly shadowed, divided by the {}
that ray tracing finds in shadow. Drawing no shadows scores 1. The sky, surfaces whose n·l is 0.2 or
less, and those outside a lamp's range or cone are not counted. All counts are summed over the lights, and
a difference marks a pixel that is wrong for any of them.</li>
<li><b>Leaks</b> are truly shadowed pixels that are brighter than 32 of 255, with no truly lit pixel in the
7×7 square around them. <b>Blotches</b> are truly lit pixels that are darker than 223, with only truly lit
pixels in that square. No edge explains either, and they may be too few to move the error.</li>
{soft}<li><b>Time</b> is what shadows add to a frame: uploads, compute, depth passes and lookups. It is the
difference between the medians of {} frames with shadows and as many without. Times from a software
driver say little about a GPU.</li>
<li><b>Memory</b> is that of the shadow images.</li>
<li><b>Triangles</b> are those that all shadow passes submit, after culling and levels of detail.</li>
</ul><p class="options">"#,
            units::count(self.truth.shadowed_pixels()),
            self.entries[0].number("frames"),
        )?;
        for option in &self.options {
            writeln!(page, "<code>{}</code>", Text(&option.to_string_lossy()))?;
        }
        writeln!(page, "</p></section>")
    }
}

fn legend() -> String {
    let keys = [
        (pictures::MISSING, "missing shadow"),
        (pictures::EXTRA, "extra shadow"),
        (pictures::SHADOWED, "correct shadow"),
        (pictures::NOT_COUNTED, "not counted"),
    ];
    let keys = keys.map(|([red, green, blue], meaning)| {
        format!(r#"<span><i style="background:rgb({red},{green},{blue})"></i>{meaning}</span>"#)
    });
    format!(r#"<p class="legend">{}</p>"#, keys.concat())
}

fn image(picture: &Picture, description: &str) -> Result<String> {
    let (data, [width, height]) = (BASE64_STANDARD.encode(picture.png()?), picture.size);
    Ok(format!(
        r#"<img alt="{}" width="{width}" height="{height}" src="data:image/png;base64,{data}">"#,
        Text(description)
    ))
}

/// Words from outside, which stay words in an element or a quoted attribute.
struct Text<'a>(&'a str);

impl Display for Text<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        output::visible(self.0).chars().try_for_each(|character| match character {
            '&' | '<' | '>' | '"' | '\'' => write!(out, "&#{};", u32::from(character)),
            _ => out.write_char(character),
        })
    }
}
