//! A pushdown automaton, as `--explain=pda` prints one or as a book gives one.
//!
//! ```text
//! start p                     start p
//! accept q                    stack Z
//! p -> p  a, ε -> A           accept by empty stack
//! p -> q  b, A -> ε           δ(p, a, Z) = {(p, AZ), (q, ε)}
//! ```
//!
//! A transition pops one symbol or none, so those are spelled apart. They then show where to cut what
//! is pushed: `aSb` is three symbols, and `expr` is one if some transition pops it.

mod triples;

use super::ebnf;
use super::textbook::{arrow, means_empty, note};
use crate::grammar::error::Error;
use crate::grammar::expr::Expr;
use crate::grammar::notation::draft::Text;
use crate::grammar::notation::reader::Reader;
use foldhash::HashMap;
use triples::{Acceptance, Automaton, Transition};

pub fn parse(reader: &mut Reader) -> Result<(), Error> {
    let mut listing = Listing { has_epsilon: reader.text.contains("ε"), ..Listing::default() };
    reader.skip_blanks_and_hash_comments();
    while !reader.rest().is_empty() {
        let line = reader.at..reader.at + reader.rest_of_line().len();
        // `#` is a favourite stack symbol, so only a note of words is one.
        let remark = note(reader.text.part(line.clone())).filter(|note| note.has_words);
        let end = remark.map_or(line.end, |note| line.start + note.offset);
        reader.within(line.start..end, |reader| {
            listing.line(reader)?;
            reader.skip_spaces();
            if reader.rest().is_empty() { Ok(()) } else { Err(reader.expected("the end of the line")) }
        })?;
        reader.at = line.end;
        reader.skip_blanks_and_hash_comments();
    }
    let automaton = listing.into_automaton(reader)?;
    triples::define(&automaton, reader)
}

/// Whether a text that no notation reads seems to be an automaton.
pub fn looks_like_pda(text: &Text) -> bool {
    let has_transition = |line: &String| line.contains(',') && (line.contains("->") || line.contains('→'));
    text.contains("δ(") || text.contains("accept") && text.lines().iter().any(has_transition)
}

/// An automaton whose stack symbols are still text.
#[derive(Default)]
struct Listing {
    /// If the text has `ε`, then a word such as `lambda` is a symbol.
    has_epsilon: bool,
    states: Names,
    start: Option<usize>,
    acceptance: Option<Acceptance>,
    /// What is on the stack at first.
    stack: String,
    moves: Vec<Move>,
}

struct Move {
    from: usize,
    read: Expr,
    pop: Option<String>,
    push: String,
    to: usize,
    offset: usize,
}

/// Numbers for spellings, in order of appearance.
#[derive(Default)]
struct Names {
    spellings: Vec<String>,
    numbers: HashMap<String, usize>,
}

impl Names {
    fn number(&mut self, spelling: &str) -> usize {
        *self.numbers.entry(spelling.into()).or_insert_with(|| {
            self.spellings.push(spelling.into());
            self.spellings.len() - 1
        })
    }
}

impl Listing {
    fn line(&mut self, reader: &mut Reader) -> Result<(), Error> {
        let offset = reader.at;
        let line = String::from_utf8_lossy(reader.rest_of_line());
        let is_separator = |c: char| c.is_whitespace() || ",;:={}".contains(c);
        let words: Vec<&str> = line.split(is_separator).filter(|word| !word.is_empty()).collect();
        let keyword = words.first().map(|word| word.to_lowercase()).unwrap_or_default();
        let fillers = ["state", "states", "symbol", "by", "is"];
        let operands: Vec<&str> =
            words.iter().skip(1).copied().filter(|word| !fillers.contains(word)).collect();
        match (keyword.as_str(), &operands[..]) {
            _ if reader.eat_any(&["δ(", "δ (", "𝛿(", "d(", "delta("]) => {
                return self.function(reader, offset);
            }
            (_, [second, ..]) if arrow(second).is_some() => return self.edge(reader, offset),
            // These two are the head of `--explain=pda`.
            ("states", ["read", "pop", ..]) => {}
            (_, [_, _, start, "starts", "and", accept, "accepts"]) => {
                self.start = Some(self.states.number(start));
                self.acceptance = Some(Acceptance::States(vec![self.states.number(accept)]));
            }
            ("stack", symbols) | ("start" | "initial", ["stack", symbols @ ..]) => {
                self.stack = symbols.join(" ")
            }
            ("start" | "initial", [state]) => self.start = Some(self.states.number(state)),
            ("accept", ["empty", "stack"]) => self.acceptance = Some(Acceptance::EmptyStack),
            ("accept" | "accepting" | "final" | "f", states) => {
                let states = states.iter().map(|state| self.states.number(state));
                self.acceptance = Some(Acceptance::States(states.collect()));
            }
            _ => return self.edge(reader, offset),
        }
        reader.skip_line();
        Ok(())
    }

    /// Reads `p -> q  a, X -> YZ`.
    fn edge(&mut self, reader: &mut Reader, offset: usize) -> Result<(), Error> {
        let from = self.state(reader)?;
        if !eat_arrow(reader) {
            return Err(reader
                .error(offset, "expected start, accept, stack, or a transition such as p -> q  a, X -> YX"));
        }
        let to = self.state(reader)?;
        reader.eat(":");
        let read = self.input(reader)?;
        let pop = self.popped(reader, |reader| eat_arrow(reader) || reader.eat("/"), "an arrow")?;
        let push = reader.take_while(|c| c != '\n');
        self.moves.push(Move { from, read, pop, push, to, offset });
        Ok(())
    }

    /// Reads the rest of `δ(p, a, X) = {(q, YZ), (r, ε)}`.
    fn function(&mut self, reader: &mut Reader, offset: usize) -> Result<(), Error> {
        let from = self.state(reader)?;
        expect(reader, ",")?;
        let read = self.input(reader)?;
        let pop = self.popped(reader, |reader| reader.eat(")"), ")")?;
        reader.skip_spaces();
        if !eat_arrow(reader) && !reader.eat("∋") {
            expect(reader, "=")?;
        }
        reader.take_while(|c| " \t{".contains(c));
        while reader.eat("(") {
            let to = self.state(reader)?;
            expect(reader, ",")?;
            let push = reader.take_while(|c| c != ')' && c != '\n');
            expect(reader, ")")?;
            self.moves.push(Move { from, read: read.clone(), pop: pop.clone(), push, to, offset });
            reader.take_while(|c| " \t,}".contains(c));
        }
        Ok(())
    }

    fn state(&mut self, reader: &mut Reader) -> Result<usize, Error> {
        reader.skip_spaces();
        let name = reader.take_while(|c| c.is_alphanumeric() || "_'′".contains(c));
        if name.is_empty() {
            return Err(reader.expected("the name of a state"));
        }
        reader.skip_spaces();
        Ok(self.states.number(&name))
    }

    fn is_nothing(&self, spelling: &str) -> bool {
        means_empty(spelling) && !(self.has_epsilon && spelling.chars().count() > 1)
    }

    /// Reads what a transition takes from the input, and the comma after it.
    fn input(&self, reader: &mut Reader) -> Result<Expr, Error> {
        let (spelling, terminal) = field(reader, |reader| reader.eat_any(&[",", ";"]), "a comma")?;
        let chars: Vec<_> = reader.options.encoding.chars(spelling.as_bytes()).map(|(_, c)| c).collect();
        Ok(match terminal {
            Some(terminal) => terminal.token(),
            None if self.is_nothing(&spelling) => Expr::EMPTY,
            None => reader.text(&chars).token(),
        })
    }

    fn popped(
        &self,
        reader: &mut Reader,
        end: fn(&mut Reader) -> bool,
        wanted: &str,
    ) -> Result<Option<String>, Error> {
        let (spelling, _) = field(reader, end, wanted)?;
        Ok((!self.is_nothing(&spelling)).then_some(spelling))
    }

    fn into_automaton(self, reader: &Reader) -> Result<Automaton, Error> {
        let first = self.moves.first().ok_or_else(|| reader.error(0, "the automaton has no transitions"))?;
        let mut symbols = Names::default();
        let pops: Vec<_> =
            self.moves.iter().map(|step| step.pop.as_deref().map(|pop| symbols.number(pop))).collect();
        let mut lengths: Vec<usize> = symbols.spellings.iter().map(String::len).collect();
        lengths.sort_unstable_by_key(|&len| std::cmp::Reverse(len));
        lengths.dedup();
        let mut cut = |row: &str| {
            if self.is_nothing(row.trim()) { Vec::new() } else { cut(row, &lengths, &mut symbols) }
        };
        let stack = cut(&self.stack);
        let transition = |(step, &pop): (&Move, &Option<usize>)| Transition {
            from: step.from,
            read: step.read.clone(),
            pop,
            push: cut(&step.push),
            to: step.to,
        };
        let transitions: Vec<Transition> = self.moves.iter().zip(&pops).map(transition).collect();

        let mut is_pushed = vec![false; symbols.spellings.len()];
        transitions
            .iter()
            .flat_map(|step| &step.push)
            .chain(&stack)
            .for_each(|&symbol| is_pushed[symbol] = true);
        let cannot_start = stack.is_empty() && pops.iter().all(Option::is_some);
        let is_missing = |pop: &Option<usize>| cannot_start || pop.is_some_and(|pop| !is_pushed[pop]);
        if let Some((step, _)) = self.moves.iter().zip(&pops).find(|(_, pop)| is_missing(pop)) {
            let symbol = step.pop.as_deref().unwrap_or_default();
            let message = format!(
                "{symbol} is never on the stack: if the stack starts with it, add the line \"stack {symbol}\""
            );
            return Err(reader.error(step.offset, message));
        }
        let missing =
            "say when the automaton accepts, by a line such as \"accept q2\" or \"accept by empty stack\"";
        Ok(Automaton {
            start: self.start.unwrap_or(first.from),
            acceptance: self.acceptance.ok_or_else(|| reader.error(0, missing))?,
            states: self.states.spellings,
            symbols: symbols.spellings,
            stack,
            transitions,
        })
    }
}

/// Cuts a row of stack symbols: at each step the longest that is known, or else one character.
fn cut(row: &str, lengths: &[usize], symbols: &mut Names) -> Vec<usize> {
    let mut numbers = Vec::new();
    let mut rest = row.trim_start();
    while let Some(first) = rest.chars().next() {
        let known =
            lengths.iter().filter_map(|&len| rest.get(..len)).find(|it| symbols.numbers.contains_key(*it));
        let symbol = known.unwrap_or(&rest[..first.len_utf8()]);
        numbers.push(symbols.number(symbol));
        rest = rest[symbol.len()..].trim_start();
    }
    numbers
}

/// Reads one symbol, and then what `end` does. Returns its spelling, and its meaning if it is quoted
/// or a pattern. A single character is taken first, since it may be a comma or a slash itself.
fn field(
    reader: &mut Reader,
    end: fn(&mut Reader) -> bool,
    wanted: &str,
) -> Result<(String, Option<Expr>), Error> {
    reader.skip_spaces();
    let start = reader.at;
    let ends_here = |reader: &mut Reader| {
        reader.attempt(|reader| {
            let spelling = reader.since(start);
            reader.skip_spaces();
            end(reader).then_some(spelling)
        })
    };
    let is_slash = reader.looking_at(|reader| reader.eat("/") && ends_here(reader).is_some());
    let terminal = if is_slash { None } else { ebnf::terminal(reader)? };
    if terminal.is_none() {
        reader.next_in_line();
    }
    loop {
        if let Some(spelling) = ends_here(reader).filter(|spelling| !spelling.is_empty()) {
            return Ok((spelling, terminal));
        }
        if terminal.is_some() || reader.next_in_line().is_none() {
            return Err(reader.expected(wanted));
        }
    }
}

fn eat_arrow(reader: &mut Reader) -> bool {
    /// In bytes.
    const LONGEST_ARROW: usize = 12;
    let ahead = String::from_utf8_lossy(&reader.rest()[..reader.rest().len().min(LONGEST_ARROW)]);
    arrow(&ahead).inspect(|len| reader.at += len).is_some()
}

fn expect(reader: &mut Reader, mark: &str) -> Result<(), Error> {
    reader.skip_spaces();
    if reader.eat(mark) { Ok(()) } else { Err(reader.expected(mark)) }
}
