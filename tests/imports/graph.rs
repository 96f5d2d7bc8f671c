//! Which file imports which: each path, followed to the file that defines what it names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use crate::modules::{self, Module, Reader};

/// For each file and each other that it imports, one of the paths by which it does.
pub struct Graph(BTreeMap<(PathBuf, PathBuf), String>);

impl Graph {
    /// The imports within the crate whose root is this file.
    pub fn of(root: &Path, reader: Reader<'_>) -> Self {
        let (modules, mut imports) = (modules::read(root, reader), BTreeMap::new());
        for (index, module) in modules.iter().enumerate() {
            for path in &module.mentions {
                if matches!(&path[..], [name] if module.locals.contains(name)) {
                    continue;
                }
                let mut search = Search { modules: &modules, open: Vec::new() };
                if let Found::ItemOf(owner) = search.path(index, path, false)
                    && modules[owner].file != module.file
                {
                    let files = (module.file.clone(), modules[owner].file.clone());
                    imports.entry(files).or_insert_with(|| path.join("::"));
                }
            }
        }
        Self(imports)
    }

    /// Each importing file, and the file that it imports.
    pub fn imports(&self) -> impl Iterator<Item = (&Path, &Path)> {
        self.0.keys().map(|(from, to)| (from.as_path(), to.as_path()))
    }

    /// A line for each of the chosen imports.
    pub fn describe(&self, chosen: impl Fn(&Path, &Path) -> bool) -> Vec<String> {
        let imports = self.0.iter().filter(|((from, to), _)| chosen(from, to));
        let line = |((from, to), path): (&(PathBuf, PathBuf), _)| {
            format!("{} imports {} for {path}", from.display(), to.display())
        };
        imports.map(line).collect()
    }

    /// The sets of files in which each leads to all the others.
    pub fn circles(&self) -> BTreeSet<BTreeSet<&Path>> {
        let files: BTreeSet<_> = self.imports().map(|(from, _)| from).collect();
        let reach: BTreeMap<_, _> = files.iter().map(|&file| (file, self.reach(file))).collect();
        let circles = files.iter().map(|file| {
            let mutual = |other: &&Path| reach[file].contains(other) && reach[other].contains(file);
            files.iter().copied().filter(mutual).collect::<BTreeSet<_>>()
        });
        circles.filter(|circle| !circle.is_empty()).collect()
    }

    fn reach<'a>(&'a self, start: &'a Path) -> BTreeSet<&'a Path> {
        let (mut reached, mut next) = (BTreeSet::new(), vec![start]);
        while let Some(file) = next.pop() {
            let imported = self.imports().filter(|&(from, _)| from == file).map(|(_, to)| to);
            next.extend(imported.filter(|&to| reached.insert(to)));
        }
        reached
    }
}

#[derive(Clone, Copy)]
enum Found {
    Module(usize),
    /// Something that this module defines.
    ItemOf(usize),
    /// A variable, or something of another crate's.
    Other,
}

struct Search<'a> {
    modules: &'a [Module],
    /// The names that are being looked up, and where. Globs and aliases may lead back to them.
    open: Vec<(usize, &'a str)>,
}

impl<'a> Search<'a> {
    /// A module and a function may share a name. With `as_scope`, the path's last name means the module.
    fn path(&mut self, from: usize, path: &'a [String], as_scope: bool) -> Found {
        let mut found = Found::Module(from);
        for (step, name) in path.iter().enumerate() {
            let Found::Module(module) = found else { break };
            // A name that a module is said to have, and that is not seen there, comes from one of its macros.
            let unseen = if step == 0 { Found::Other } else { Found::ItemOf(module) };
            found = self.name(module, name, as_scope || step + 1 < path.len()).unwrap_or(unseen);
        }
        found
    }

    fn name(&mut self, index: usize, name: &'a str, as_scope: bool) -> Option<Found> {
        let module = &self.modules[index];
        let child = module.children.get(name).copied().map(Found::Module);
        match name {
            "crate" => Some(Found::Module(0)),
            "self" => Some(Found::Module(index)),
            "super" => module.parent.map(Found::Module),
            _ if as_scope && child.is_some() => child,
            _ if module.defined.contains(name) => Some(Found::ItemOf(index)),
            _ if self.open.contains(&(index, name)) => child,
            _ => {
                self.open.push((index, name));
                let alias = module.aliases.get(name).map(|path| self.path(index, path, as_scope));
                let found = alias.or(child).or_else(|| self.through_globs(index, name, as_scope));
                self.open.pop();
                found
            }
        }
    }

    fn through_globs(&mut self, index: usize, name: &'a str, as_scope: bool) -> Option<Found> {
        self.modules[index].globs.iter().find_map(|glob| match self.path(index, glob, true) {
            Found::Module(module) => self.name(module, name, as_scope),
            Found::ItemOf(_) | Found::Other => None,
        })
    }
}
