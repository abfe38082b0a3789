//! The `pump` view: a language's pumping length, and its strings cut and pumped as the lemma says.

use super::cut::{Cut, NoCut};
use super::grammar::ContextFreePump;
use super::pattern::{Query, RegularPump};
use super::quote::{counted, quoted, unicode, visible};
use super::{Error, Form};
use crate::automata::{Budget, OverBudget};
use crate::grammar::Grammar;
use crate::syntax::Encoding;
use serde_json::{Map, Value, json};

const TIMES: [usize; 3] = [0, 2, 3];

/// Above 2 to this power, not every reader of JSON can tell one integer from the next.
const LARGEST_EXPONENT: usize = 53;

pub struct Pump {
    lemma: Lemma,
    /// The states or variables that the pumping length comes from.
    size: usize,
    form: Form,
    encoding: Encoding,
}

enum Lemma {
    Regular(RegularPump),
    ContextFree(ContextFreePump),
}

impl Pump {
    pub fn of_pattern(query: &Query, form: Form) -> Result<Self, Error> {
        let form = without_picture(form)?;
        let pump = RegularPump::new(query)?;
        Ok(Self { size: pump.states(), lemma: Lemma::Regular(pump), form, encoding: query.options.encoding })
    }

    pub fn of_grammar(grammar: &Grammar, form: Form) -> Result<Self, Error> {
        let form = without_picture(form)?;
        let pump = ContextFreePump::new(grammar)?;
        let encoding = grammar.options().encoding;
        Ok(Self { size: pump.variables, lemma: Lemma::ContextFree(pump), form, encoding })
    }

    /// The pumping length, unless it is huge. The lemma asks for at least 1, also of the empty language.
    fn length(&self) -> Option<u64> {
        match self.lemma {
            Lemma::Regular(_) => Some(self.size.max(1) as u64),
            Lemma::ContextFree(_) => (self.size <= LARGEST_EXPONENT).then(|| 1 << self.size),
        }
    }

    fn length_as_json(&self) -> Map<String, Value> {
        let counts = if let Lemma::Regular(_) = self.lemma { "states" } else { "variables" };
        Map::from_iter([("pumping_length".into(), json!(self.length())), (counts.into(), json!(self.size))])
    }

    /// The view without a string: the pumping length, and where it comes from.
    pub fn describe(&self) -> String {
        if self.form == Form::Json {
            return format!("{}\n", Value::from(self.length_as_json()));
        }
        let length = self.length().map_or(format!("2^{}", self.size), |length| length.to_string());
        let reason = match self.lemma {
            Lemma::Regular(_) => format!("the minimal DFA has {}", counted(self.size, "state")),
            Lemma::ContextFree(_) => format!("the Chomsky form has {}", counted(self.size, "variable")),
        };
        format!("pumping length {length}: {reason}\n")
    }

    /// The view of `string`, which is a line or a match in it.
    pub fn explain(&self, line: &[u8], string: &[u8], budget: &mut Budget) -> Result<String, OverBudget> {
        let cut = match &self.lemma {
            Lemma::Regular(pump) => pump.cut(string),
            Lemma::ContextFree(pump) => pump.cut(string, budget)?,
        };
        Ok(if self.form == Form::Json { self.json(line, cut.ok()) } else { self.text(line, cut) })
    }

    fn text(&self, line: &[u8], cut: Result<Cut, NoCut>) -> String {
        let mut out = visible(line, self.encoding) + "\n";
        let cut = match cut {
            Ok(cut) => cut,
            Err(NoCut::TooShort) => return out + "  no cut: the match is shorter than the pumping length\n",
            Err(NoCut::NotInLanguage) => return out + "  no cut: the match alone is not in the language\n",
        };
        for (name, part) in cut.names().iter().zip(&cut.parts) {
            out += &format!("  {name} = {}", quoted(part, self.encoding));
        }
        for times in TIMES {
            out += &format!("\n  {times} times  {}", quoted(cut.pumped(times), self.encoding));
        }
        out + "\n"
    }

    fn json(&self, line: &[u8], cut: Option<Cut>) -> String {
        let text = |bytes: &[u8]| Value::from(unicode(bytes, self.encoding));
        let parts = |cut: &Cut| {
            Map::from_iter(cut.names().iter().zip(&cut.parts).map(|(&name, part)| (name.into(), text(part))))
        };
        let pumped =
            |cut: &Cut| TIMES.map(|times| json!({ "times": times, "text": text(&cut.pumped(times)) }));
        let mut fields = self.length_as_json();
        fields.insert("line".into(), text(line));
        fields.insert("cut".into(), json!(cut.as_ref().map(parts)));
        fields.insert("pumped".into(), Value::from_iter(cut.iter().flat_map(pumped)));
        format!("{}\n", Value::from(fields))
    }
}

fn without_picture(form: Form) -> Result<Form, Error> {
    if form == Form::Dot { Err(Error::NoPicture("pump")) } else { Ok(form) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::explain::pattern::Subject;
    use crate::grammar::random::{Features, Random, Sample, all_strings};
    use crate::syntax::Extent;

    /// Checks all that the lemma says of each short string. Returns how many of them were cut.
    fn check_lemma(pump: &Pump, sample: &Sample) -> usize {
        let mut cuts = 0;
        for string in all_strings(b"ab", 4).iter().filter(|string| sample.derives(string)) {
            let view = pump.explain(string, string, &mut Budget::new(Budget::DEFAULT_STEPS)).unwrap();
            let context = format!("{view} by\n{}", sample.text());
            let view: Value = serde_json::from_str(&view).unwrap();
            let length = view["pumping_length"].as_u64().unwrap_or(u64::MAX);
            let Some(cut) = view["cut"].as_object() else {
                assert!((string.len() as u64) < length, "{context}");
                continue;
            };
            let join =
                |names: &str| String::from_iter(names.chars().filter_map(|it| cut[&it.to_string()].as_str()));
            let [whole, pumped, bounded, twice] =
                if cut.len() == 3 { ["xyz", "y", "xy", "xyyz"] } else { ["uvwxy", "vx", "vwx", "uvvwxxy"] }
                    .map(join);
            assert!(
                whole.as_bytes() == string && !pumped.is_empty() && bounded.len() as u64 <= length,
                "{context}"
            );
            assert_eq!(view["pumped"][1], json!({ "times": 2, "text": twice }));
            for variant in view["pumped"].as_array().unwrap() {
                assert!(sample.derives(variant["text"].as_str().unwrap().as_bytes()), "{context}");
            }
            cuts += 1;
        }
        cuts
    }

    fn samples() -> impl Iterator<Item = Sample> {
        let features = |seed| Features { operators: seed % 3 == 0, ..Features::default() };
        (0..80).map(move |seed| Sample::new(&mut Random::with_seed(seed), features(seed)))
    }

    #[test]
    fn each_string_pumped_by_a_grammar_is_in_its_language() {
        let pump = |sample: &Sample| Pump::of_grammar(&sample.grammar(Extent::Line), Form::Json).unwrap();
        let cuts: usize = samples().map(|sample| check_lemma(&pump(&sample), &sample)).sum();
        assert!(cuts > 100, "{cuts}");
    }

    #[test]
    fn each_string_pumped_by_a_dfa_is_in_its_language() {
        let pump = |sample: &Sample| {
            let grammar = sample.grammar(Extent::Line);
            let subject = Subject::of_grammar(&grammar).ok()?;
            let options = *grammar.options();
            let query = Query {
                subject,
                and: Vec::new(),
                not: Vec::new(),
                invert: false,
                options,
                terminator: b'\n',
            };
            Some(Pump::of_pattern(&query, Form::Json).unwrap())
        };
        let cuts: usize = samples().filter_map(|sample| Some(check_lemma(&pump(&sample)?, &sample))).sum();
        assert!(cuts > 30, "{cuts}");
    }
}
