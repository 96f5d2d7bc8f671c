//! A crate's modules, with the names that each defines, imports and mentions.

use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};

use proc_macro2::{TokenStream, TokenTree};
use syn::visit::{self, Visit};
use syn::{Attribute, ImplItem, Item, UseTree, Visibility};

/// The segments of a path, such as `crate::gpu::Buffer`.
pub type Names = Vec<String>;

/// Gives a file's text, if there is such a file.
pub type Reader<'a> = &'a dyn Fn(&Path) -> Option<String>;

#[derive(Default)]
pub struct Module {
    pub file: PathBuf,
    pub parent: Option<usize>,
    pub children: HashMap<String, usize>,
    pub defined: HashSet<String>,
    /// What each `use` stands for, whether it is public or not.
    pub aliases: HashMap<String, Names>,
    pub globs: Vec<Names>,
    /// Every path in its code, and that of every `use` which is not a re-export.
    pub mentions: Vec<Names>,
    /// Its variables, which hide whatever else has their names.
    pub locals: HashSet<String>,
}

/// The crate's modules, the root first. Those that only tests compile are left out.
pub fn read(root: &Path, reader: Reader<'_>) -> Vec<Module> {
    let modules = vec![Module { file: root.into(), ..Module::default() }];
    let mut walk = Walk { reader, modules, current: 0, directory: root.with_file_name("") };
    walk.read_current();
    walk.modules
}

struct Walk<'a> {
    reader: Reader<'a>,
    modules: Vec<Module>,
    current: usize,
    /// Where the current module's children are.
    directory: PathBuf,
}

impl Walk<'_> {
    fn module(&mut self) -> &mut Module {
        &mut self.modules[self.current]
    }

    fn read_current(&mut self) {
        let file = self.module().file.clone();
        let text = (self.reader)(&file).unwrap_or_else(|| panic!("{file:?} cannot be read"));
        let syntax = syn::parse_file(&text).unwrap_or_else(|error| panic!("{file:?}: {error}"));
        self.visit_file(&syntax);
    }

    fn add_use(&mut self, mut path: Names, tree: &UseTree, exported: bool) {
        let (name, alias) = match tree {
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(path, &step.tree, exported);
            }
            UseTree::Group(group) => {
                for tree in &group.items {
                    self.add_use(path.clone(), tree, exported);
                }
                return;
            }
            UseTree::Glob(_) => return self.module().globs.push(path),
            UseTree::Name(name) => (&name.ident, None),
            UseTree::Rename(rename) => (&rename.ident, Some(rename.rename.to_string())),
        };
        if name != "self" {
            path.push(name.to_string());
        }
        if !exported {
            self.module().mentions.push(path.clone());
        }
        self.module().aliases.insert(alias.unwrap_or_else(|| path[path.len() - 1].clone()), path);
    }

    /// A macro's arguments have no grammar, so each run of names joined by `::` counts as a path.
    fn add_tokens(&mut self, tokens: TokenStream) {
        let (mut path, mut before) = (Names::new(), String::new());
        for token in tokens {
            match token {
                TokenTree::Punct(punct) => {
                    before.push(punct.as_char());
                    continue;
                }
                TokenTree::Ident(name) if before == "::" => path.push(name.to_string()),
                TokenTree::Ident(name) if before != "." => {
                    let ended = std::mem::replace(&mut path, vec![name.to_string()]);
                    self.module().mentions.push(ended);
                }
                TokenTree::Group(group) => self.add_tokens(group.stream()),
                TokenTree::Ident(_) | TokenTree::Literal(_) => {}
            }
            before.clear();
        }
        self.module().mentions.push(path);
    }
}

impl Visit<'_> for Walk<'_> {
    fn visit_item(&mut self, item: &Item) {
        let (attributes, name) = match item {
            Item::Const(item) => (&item.attrs, Some(&item.ident)),
            Item::Enum(item) => (&item.attrs, Some(&item.ident)),
            Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
            Item::Impl(item) => (&item.attrs, None),
            Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
            Item::Mod(item) => (&item.attrs, None),
            Item::Static(item) => (&item.attrs, Some(&item.ident)),
            Item::Struct(item) => (&item.attrs, Some(&item.ident)),
            Item::Trait(item) => (&item.attrs, Some(&item.ident)),
            Item::Type(item) => (&item.attrs, Some(&item.ident)),
            Item::Union(item) => (&item.attrs, Some(&item.ident)),
            Item::Use(item) => (&item.attrs, None),
            _ => return visit::visit_item(self, item),
        };
        if !is_for_tests(attributes) {
            self.module().defined.extend(name.map(ToString::to_string));
            visit::visit_item(self, item);
        }
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !matches!(item, ImplItem::Fn(method) if is_for_tests(&method.attrs)) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        let (name, parent, index) = (item.ident.to_string(), self.current, self.modules.len());
        let directory = self.directory.join(&name);
        let file = match item.content {
            Some(_) => self.module().file.clone(),
            None => Some(directory.join("mod.rs"))
                .filter(|file| (self.reader)(file).is_some())
                .unwrap_or_else(|| directory.with_extension("rs")),
        };
        self.module().children.insert(name, index);
        self.modules.push(Module { file, parent: Some(parent), ..Module::default() });
        let outer = std::mem::replace(&mut self.directory, directory);
        self.current = index;
        match &item.content {
            Some((_, items)) => items.iter().for_each(|item| self.visit_item(item)),
            None => self.read_current(),
        }
        (self.current, self.directory) = (parent, outer);
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        self.add_use(Names::new(), &item.tree, !matches!(item.vis, Visibility::Inherited));
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let names = path.segments.iter().map(|segment| segment.ident.to_string());
        self.module().mentions.push(names.collect());
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_tokens(call.tokens.clone());
    }

    fn visit_pat_ident(&mut self, pattern: &syn::PatIdent) {
        // A capital marks a constant or a variant, which is matched and not bound.
        let name = pattern.ident.to_string();
        if name.starts_with(char::is_uppercase) {
            self.module().mentions.push(vec![name]);
        } else {
            self.module().locals.insert(name);
        }
        visit::visit_pat_ident(self, pattern);
    }

    fn visit_attribute(&mut self, _: &Attribute) {}
}

fn is_for_tests(attributes: &[Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.filter(|list| list.path.is_ident("cfg")).any(|list| list.tokens.to_string() == "test")
}
