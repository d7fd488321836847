//! The store, with each cell's type, the names that point at it, and whether anything still reaches it.

use rustc_hash::FxHashMap;

use crate::base::{Limit, limits};
use crate::engine::{Typer, reachable};
use crate::grammar::{Doc, Marks, Style};
use crate::language::{Configuration, Language};
use crate::term::{Key, Symbol, Term};

#[derive(Clone, Debug)]
pub struct CellView {
    pub location: Doc,
    pub ty: Option<Doc>,
    pub content: Doc,
    pub names: Vec<Symbol>,
    /// The cells that it holds locations of, by their index in the view.
    pub points_at: Vec<usize>,
    pub reached: bool,
}

#[derive(Clone, Debug, Default)]
pub struct StoreView {
    pub cells: Vec<CellView>,
    /// How many more cells there are.
    pub omitted: usize,
}

impl StoreView {
    pub fn new(
        language: &Language,
        configuration: &Configuration,
        bindings: &[(Symbol, Term)],
        most: usize,
        style: Style,
    ) -> Result<StoreView, Limit> {
        let Some((store, map)) =
            configuration.part(language.semantics.store).and_then(|own| Some((own, own.as_map()?)))
        else {
            return Ok(StoreView::default());
        };
        let shown: Vec<(Key, &Term)> = map.sorted().take(most).collect();
        let indices: FxHashMap<Key, usize> =
            shown.iter().enumerate().map(|(index, (key, _))| (*key, index)).collect();
        let reached = reachable(store, bindings.iter().map(|(_, value)| value).chain(&configuration.0[..1]));
        let mut typer = Typer::new(language);
        if let Some(typer) = &mut typer {
            typer.add_store(configuration, &shown.iter().map(|(key, _)| key.term()).collect::<Vec<_>>())?;
        }
        let mut names: FxHashMap<Key, Vec<Symbol>> = FxHashMap::default();
        for (name, key) in bindings.iter().filter_map(|(name, value)| Some((*name, Key::of(value)?))) {
            names.entry(key).or_default().push(name);
        }
        let printer = language.printer(style);
        let sort = language
            .semantics
            .store
            .and_then(|part| language.grammar.element_sort(language.semantics.parts[part]));
        let cell = |&(key, content): &(Key, &Term)| {
            let held = content
                .distinct_subterms()
                .filter_map(|part| indices.get(&Key::Location(part.as_location()?)).copied());
            let mut points_at: Vec<usize> = held.collect();
            points_at.sort_unstable();
            points_at.dedup();
            limits::check_interrupt().map(|()| CellView {
                location: printer.doc(&key.term()),
                ty: typer.as_ref().and_then(|typer| typer.type_of_key(key)).map(|ty| printer.doc(&ty)),
                content: printer.marked(content, sort, Marks::default()),
                names: names.remove(&key).unwrap_or_default(),
                points_at,
                // Any program can name a cell that is called by a name.
                reached: matches!(key, Key::Name(_)) || reached.binary_search(&key).is_ok(),
            })
        };
        Ok(StoreView {
            cells: shown.iter().map(cell).collect::<Result<_, _>>()?,
            omitted: map.len() - shown.len(),
        })
    }
}
