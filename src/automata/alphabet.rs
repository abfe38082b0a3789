//! The coarsest partition of all characters in which each of some sets is a union of classes.
//!
//! A DFA needs one column for each class, not for each character.

use crate::syntax::{Char, CharSet};
use std::sync::OnceLock;

#[derive(Debug)]
pub struct Alphabet {
    /// The first character of each interval that no set divides, ascending from 0.
    starts: Vec<Char>,
    /// The class of each interval.
    classes: Vec<u32>,
    /// The least member of each class, ascending.
    samples: Vec<Char>,
    low: [u8; 256],
    /// The classes of the basic plane, tabulated when a text first goes beyond `low`.
    basic_plane: OnceLock<Vec<u16>>,
}

impl Alphabet {
    pub fn new<'s>(sets: impl IntoIterator<Item = &'s CharSet> + Clone) -> Self {
        let edges = sets.clone().into_iter().flat_map(CharSet::ranges).flat_map(|&(from, to)| [from, to + 1]);
        let mut starts: Vec<Char> = edges.filter(|&c| c <= char::MAX.into()).chain([0]).collect();
        starts.sort();
        starts.dedup();

        let mut classes = refine(&starts, sets);

        // The classes that are left get numbers in order of their least members.
        let mut numbers = vec![None; classes.iter().max().map_or(0, |&last| last as usize + 1)];
        let mut samples = Vec::new();
        for (class, &start) in classes.iter_mut().zip(&starts) {
            *class = *numbers[*class as usize].get_or_insert_with(|| {
                samples.push(start);
                samples.len() as u32 - 1
            });
        }
        let mut alphabet = Self { starts, classes, samples, low: [0; 256], basic_plane: OnceLock::new() };
        let low = alphabet.tabulate(256);
        alphabet.low.copy_from_slice(&low);
        alphabet
    }

    /// The class of each character below `limit`. Classes are numbered in order of their least
    /// members, so a type that holds those characters holds their classes too.
    fn tabulate<T: TryFrom<u32> + Copy + Default>(&self, limit: Char) -> Vec<T> {
        let mut table = Vec::with_capacity(limit as usize);
        for (_, to, class) in self.intervals().take_while(|interval| interval.0 < limit) {
            table.resize((to + 1).min(limit) as usize, T::try_from(class as u32).unwrap_or_default());
        }
        table
    }

    /// The number of classes.
    pub fn len(&self) -> usize {
        self.samples.len()
    }

    #[inline]
    pub fn class(&self, c: Char) -> usize {
        if let Some(&class) = self.low.get(c as usize) {
            return class.into();
        }
        let table = self.basic_plane.get_or_init(|| self.tabulate(0x1_0000));
        table.get(c as usize).map_or_else(|| self.classes[self.interval(c)] as usize, |&class| class.into())
    }

    /// The least member of a class.
    pub fn sample(&self, class: usize) -> Char {
        self.samples[class]
    }

    /// The least character that is in the same class as `c`.
    pub fn sample_like(&self, c: Char) -> Char {
        self.samples[self.classes[self.interval(c)] as usize]
    }

    /// Whether no set begins or ends inside `from..=to`.
    pub fn is_uniform(&self, from: Char, to: Char) -> bool {
        self.interval(from) == self.interval(to)
    }

    /// The first character, last character and class of each interval, ascending.
    pub fn intervals(&self) -> impl Iterator<Item = (Char, Char, usize)> {
        let lasts = self.starts[1..].iter().map(|start| start - 1).chain([char::MAX.into()]);
        self.starts
            .iter()
            .zip(lasts)
            .zip(&self.classes)
            .map(|((&from, to), &class)| (from, to, class as usize))
    }

    fn interval(&self, c: Char) -> usize {
        self.starts.partition_point(|&start| start <= c) - 1
    }
}

/// Partition refinement: gives two intervals the same number just when they lie in the same sets.
fn refine<'s>(starts: &[Char], sets: impl IntoIterator<Item = &'s CharSet>) -> Vec<u32> {
    /// Which set last took intervals out of a class, and into which new class.
    #[derive(Clone, Copy)]
    struct Split {
        by_set: usize,
        into: u32,
    }
    const UNSPLIT: Split = Split { by_set: usize::MAX, into: 0 };

    let mut classes = vec![0u32; starts.len()];
    let mut splits = vec![UNSPLIT];
    for (index, set) in sets.into_iter().enumerate() {
        let mut interval = 0;
        for &(from, to) in set.ranges() {
            interval += starts[interval..].partition_point(|&start| start < from);
            while starts.get(interval).is_some_and(|&start| start <= to) {
                let old = classes[interval] as usize;
                if splits[old].by_set != index {
                    splits[old] = Split { by_set: index, into: splits.len() as u32 };
                    splits.push(UNSPLIT);
                }
                classes[interval] = splits[old].into;
                interval += 1;
            }
        }
    }
    classes
}
