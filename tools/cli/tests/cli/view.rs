//! The viewer under the validation layers, driven by keys and the mouse on an X server of its own.

use std::fs;
use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use crate::capture::{pass, replay};
use crate::{Place, Ran, assert_fails, number};

/// Only a viewer that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(180);
const SMALL_MAPS: &str = "--atlas-size 512 --pool-size 1024 --map-size 256 --validate";

/// A process that ends with the test, however that ends.
struct Running(Child);

impl Drop for Running {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}

struct Viewer<'a> {
    place: &'a Place,
    process: Running,
    lines: Receiver<String>,
    said: String,
    display: String,
    window: String,
    _server: Running,
}

impl<'a> Viewer<'a> {
    fn open(place: &'a Place, arguments: &str) -> Self {
        let server = Command::new("Xvfb")
            .args("-displayfd 1 -screen 0 1024x768x24 -nolisten tcp -noreset".split(' '))
            .stdout(Stdio::piped())
            .spawn();
        let mut server = Running(server.expect("Xvfb is missing"));
        let mut numbers = BufReader::new(server.0.stdout.take().unwrap()).lines();
        let display = format!(":{}", numbers.next().expect("Xvfb did not start").unwrap());

        let (reader, writer) = io::pipe().unwrap();
        let process = (place.command(&format!("view {arguments} {SMALL_MAPS}")))
            .env("DISPLAY", &display)
            .env("WINIT_X11_SCALE_FACTOR", "1")
            .env_remove("WAYLAND_DISPLAY")
            .stdout(writer.try_clone().unwrap())
            .stderr(writer)
            .spawn();
        let (sender, lines) = mpsc::channel();
        thread::spawn(move || {
            BufReader::new(reader)
                .lines()
                .map_while(Result::ok)
                .try_for_each(|line| sender.send(line))
        });
        let (process, said, window) = (Running(process.unwrap()), String::new(), String::new());
        let mut viewer = Self { place, process, lines, said, display, window, _server: server };

        let pause = Duration::from_millis(100);
        for _ in 0..PATIENCE.div_duration_f32(pause) as u32 {
            let found = Ran::of(&mut viewer.xdotool("search --onlyvisible --name antumbra"));
            viewer.window = found.stdout.trim().into();
            if !viewer.window.is_empty() || viewer.process.0.try_wait().unwrap().is_some() {
                break;
            }
            thread::sleep(pause);
        }
        assert!(!viewer.window.is_empty(), "{:?}", viewer.lines.try_iter().collect::<Vec<_>>());
        viewer.act("windowfocus --sync WINDOW");
        viewer
    }

    fn xdotool(&self, arguments: &str) -> Command {
        let mut command = Command::new("xdotool");
        command.args(arguments.replace("WINDOW", &self.window).split(' '));
        command.env("DISPLAY", &self.display);
        command
    }

    fn act(&self, arguments: &str) -> String {
        Ran::succeeded(&mut self.xdotool(arguments))
    }

    /// Waits for a line that starts with these words, and returns the rest of it.
    fn expect(&mut self, words: &str) -> String {
        loop {
            let line = self.lines.recv_timeout(PATIENCE);
            let line = line.unwrap_or_else(|_| panic!("no \"{words}\" after:\n{}", self.said));
            self.said += &format!("{line}\n");
            if let Some(rest) = line.strip_prefix(words) {
                return rest.into();
            }
        }
    }

    /// Does something, and returns the size and the samples of a frame that follows it.
    fn after(&mut self, action: &str) -> ([u32; 2], Vec<u8>) {
        self.act(action);
        self.act("key p");
        let name = self.expect("wrote ");
        let (info, samples) = self.place.png(&name);
        ([info.width, info.height], samples)
    }

    fn drag(&mut self, [x, y]: [i32; 2]) -> Vec<u8> {
        self.after("mousedown 1");
        self.after(&format!("mousemove_relative -- {x} {y}"));
        self.after("mouseup 1").1
    }

    /// The viewer must end well, which it does only if the validation layers were silent.
    fn close(mut self) {
        self.act("key Escape Escape");
        self.said.extend(std::iter::from_fn(|| self.lines.recv_timeout(PATIENCE).ok()));
        assert_eq!(self.lines.try_recv(), Err(mpsc::TryRecvError::Disconnected), "{}", self.said);
        assert!(self.process.0.wait().unwrap().success(), "{}", self.said);
    }
}

/// The share of samples that are far apart.
fn difference(one: &[u8], other: &[u8]) -> f64 {
    assert_eq!(one.len(), other.len());
    one.iter().zip(other).filter(|&(a, &b)| a.abs_diff(b) > 32).count() as f64 / one.len() as f64
}

#[test]
fn the_keys_reach_the_picture_that_render_draws_with_the_same_options() {
    let place = Place::new();
    let scene = "--eye 3,4,7 --target 0,0,0 --time 0.3 --size 200x120";
    let mut viewer = Viewer::open(&place, &format!("{scene} --crowd 3 --paused"));
    let rendered = |options: &str| {
        place.run(&format!("render {scene} {SMALL_MAPS} --antialias 1 -o render.png {options}"));
        place.png("render.png").1
    };
    let lit = viewer.after("key h").1;
    assert!(difference(&lit, &rendered("--crowd 3")) < 0.001);
    let mask = viewer.after("key t t t b b equal 3").1;
    let options = "--crowd 6 --technique uniform --filter tent7";
    assert!(difference(&mask, &rendered(&format!("{options} --debug mask"))) < 0.001);
    assert!(viewer.act("getwindowname WINDOW").starts_with("A crowd of 6 "));

    assert!(difference(&mask, &viewer.after("key 3").1) == 0.0, "it moves while paused");
    viewer.after("key space");
    assert!((0..200).any(|_| difference(&mask, &viewer.after("key 3").1) > 0.0), "it stands still");

    // Every other technique and view, between frames that are in flight.
    for view in [1, 2, 4, 5, 6, 8, 7] {
        viewer.after(&format!("key t {view}"));
    }
    viewer.act("key c");
    let capture = viewer.expect("wrote ");
    viewer.close();
    // Ten steps from `auto` are one past it.
    assert!(number(pass(&replay(&place, &capture), "atlas"), "triangles") > 0.0);
}

#[test]
fn a_click_explains_a_shadow_and_the_window_survives_any_size_and_being_hidden() {
    let place = Place::new();
    place.write_roof("roof.gltf", "ground");
    fs::write(place.path("antumbra-1.png"), "kept").unwrap();
    let options = "roof.gltf --eye 0,4,6 --target 0,1,0 --receive-only ground --size 200x120";
    let mut viewer = Viewer::open(&place, options);
    let first = viewer.after("key h").1;
    assert_eq!(fs::read(place.path("antumbra-1.png")).unwrap(), b"kept");
    viewer.act("mousemove --window WINDOW 100 100 click 1");
    viewer.expect("ground (object 0): not a caster.");
    viewer.act("mousemove --window WINDOW 100 60 click 1");
    assert!(
        viewer.expect("roof (object 1): drawn.").contains("the pages. Because: it stands still")
    );

    // Turn to face away, freeze that camera and fly back.
    viewer.act("key o");
    assert!(difference(&first, &viewer.drag([600, 0])) > 0.1);
    if !viewer.said.contains(": out of view.") {
        viewer.expect("roof (object 1): out of view.");
    }
    let frozen = viewer.after("key f r").1;
    let is_red = |&&[red, green, blue]: &&[u8; 3]| red > 200 && green < 90 && blue < 90;
    assert!(frozen.as_chunks().0.iter().filter(is_red).count() > 50, "the culled box is not red");

    viewer.act("key h");
    for size @ [width, height] in [[700, 460], [1, 1], [900, 3], [640, 400]] {
        let resize = format!("windowsize WINDOW {width} {height}");
        assert!((0..20).any(|_| viewer.after(&resize).0 == size));
    }
    viewer.act("windowunmap --sync WINDOW windowsize WINDOW 660 420 sleep 0.5");
    viewer.act("windowmap --sync WINDOW windowfocus --sync WINDOW");
    let (size, samples) = viewer.after("key 1");
    assert_eq!((size, &samples[..3]), ([660, 420], &[24, 27, 33][..]), "the panel is not there");
    viewer.close();
}

#[test]
fn without_a_display_the_viewer_points_to_render() {
    let place = Place::new();
    let mut command = place.command("view");
    command.env_remove("DISPLAY").env_remove("WAYLAND_DISPLAY").env_remove("WAYLAND_SOCKET");
    assert_fails(&place, &mut command, 1, &["no display", "antumbra render"]);
}

#[test]
fn night_falls_with_torches_that_move_and_a_click_explains_a_shadow_under_one() {
    let place = Place::new();
    place.write_roof("roof.gltf", "ground");
    let scene =
        "roof.gltf --eye 0,4,6 --target 0,1,0 --receive-only ground --time 1 --size 200x120";
    let mut viewer = Viewer::open(&place, &format!("{scene} --paused"));
    let day = viewer.after("key h").1;
    let night = viewer.after("key n").1;
    assert!(difference(&day, &night) > 0.3);
    place.run(&format!("render {scene} {SMALL_MAPS} --torches 4 --antialias 1 -o render.png"));
    assert!(difference(&night, &place.png("render.png").1) < 0.001);

    viewer.act("mousemove --window WINDOW 100 60 click 1");
    let said = viewer.expect("roof (object 1) under light ");
    let (lamp, verdict) = said.split_once(": ").unwrap();
    assert!(verdict.starts_with("drawn") || verdict.starts_with("coarsened"), "{verdict}");
    assert!(viewer.expect(&format!("torch {lamp} (light {lamp}): ")).contains("Kind: a point."));
    viewer.act("key l");
    assert!(!viewer.expect("roof (object 1) under light ").starts_with(lamp));

    viewer.after("key Escape space");
    assert!(
        (0..200).any(|_| difference(&night, &viewer.after("key 1").1) > 0.02),
        "they stand still"
    );
    assert!(difference(&day, &viewer.after("key n").1) < 0.001);
    viewer.close();
}
