//! Walks that visit a shared subterm once. Substitution shares what it puts in, so a term can be
//! exponentially larger written out than it is in memory.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHashSet, FxHasher};

use super::{Body, Kind, Term};

/// A walk records nothing until it has made this many visits, so a short one never allocates a table.
const UNRECORDED_VISITS: u32 = 256;

/// What one walk has found, by the identities of the nodes, which must outlive it.
pub struct Memo<K, V> {
    visits: u32,
    known: FxHashMap<K, V>,
}

impl<K, V> Default for Memo<K, V> {
    fn default() -> Self {
        Memo {
            visits: 0,
            known: FxHashMap::default(),
        }
    }
}

impl<K: Hash + Eq, V: Clone> Memo<K, V> {
    /// What `work` gives, or gave before under the same key.
    #[inline]
    pub fn recall(&mut self, key: Option<K>, work: impl FnOnce(&mut Self) -> V) -> V {
        self.visits = self.visits.saturating_add(1);
        let key = if self.visits > UNRECORDED_VISITS {
            key
        } else {
            None
        };
        if let Some(known) = key.as_ref().and_then(|key| self.known.get(key)) {
            return known.clone();
        }
        let found = work(self);
        if let Some(key) = key {
            self.known.insert(key, found.clone());
        }
        found
    }
}

impl Term {
    /// As [`Term::subterms`], but a shared node comes only the first time.
    pub fn distinct_subterms(&self) -> impl Iterator<Item = &Term> {
        let mut seen = FxHashSet::default();
        self.walk(move |term| term.identity().is_none_or(|node| seen.insert(node)))
    }

    /// True only if it has more than `most` nodes written out.
    pub fn is_longer_than(&self, most: usize) -> bool {
        self.measure().size as usize > most && self.written_size(&mut Memo::default()) > most
    }

    /// Its nodes, counted no further than `most`. A form knows its own, unless a substitution waits in it.
    pub fn size_up_to(&self, most: usize) -> usize {
        let measure = self.measure();
        if self.kind().is_form() && !measure.deferred {
            return most.min(measure.size as usize + 1);
        }
        self.subterms().take(most).count()
    }

    fn written_size(&self, memo: &mut Memo<usize, usize>) -> usize {
        memo.recall(self.identity(), |memo| {
            self.descend(|| {
                self.parts()
                    .map(|part| part.written_size(memo))
                    .fold(1, usize::saturating_add)
            })
        })
    }

    fn equals(&self, other: &Term, memo: &mut Memo<(usize, usize), bool>) -> bool {
        if self.is_same(other) {
            return true;
        }
        if self.kind() != other.kind() || self.is_leaf() {
            return false;
        }
        memo.recall(self.identity().zip(other.identity()), |memo| {
            let mut equal = |(a, b): (&Term, &Term)| a.equals(b, memo);
            self.descend(|| match (self.body(), other.body()) {
                (Some(Body::Big(a)), Some(Body::Big(b))) => a == b,
                (Some(Body::Seq(a)), Some(Body::Seq(b))) => {
                    a.len() == b.len() && a.iter().zip(b.iter()).all(equal)
                }
                (Some(Body::Map(a)), Some(Body::Map(b))) => {
                    a.len() == b.len()
                        && a.iter()
                            .zip(b.iter())
                            .all(|(a, b)| a.0 == b.0 && equal((a.1, b.1)))
                }
                _ => {
                    self.kids().len() == other.kids().len()
                        && self.kids().iter().zip(other.kids()).all(equal)
                }
            })
        })
    }

    fn digest(&self, memo: &mut Memo<usize, u64>) -> u64 {
        let head = if self.kind().is_form() || self.kind() == Kind::NAME {
            self.kind().0.into()
        } else {
            self.word
        };
        let Some(identity) = self.identity() else {
            return head;
        };
        memo.recall(Some(identity), |memo| {
            let mut state = FxHasher::default();
            state.write_u64(head);
            match self.body() {
                Some(Body::Big(big)) => big.hash(&mut state),
                _ => self.descend(|| {
                    self.parts()
                        .for_each(|part| state.write_u64(part.digest(memo)))
                }),
            }
            state.finish()
        })
    }
}

/// Origins make no difference.
impl PartialEq for Term {
    #[inline]
    fn eq(&self, other: &Term) -> bool {
        self.is_same(other)
            || self.kind() == other.kind() && self.equals(other, &mut Memo::default())
    }
}

impl Eq for Term {}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.digest(&mut Memo::default()));
    }
}
