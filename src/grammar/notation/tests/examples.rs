//! Texts as people write them, with the notation that is chosen and the language that results.

use crate::grammar::notation::kind::Notation::{self, *};
use crate::grammar::random::Random;
use crate::grammar::tests::{check, file, rules, told, whole};

/// Checks a file that draws no warning.
#[track_caller]
fn reads(text: &str, notation: Notation, accepted: &[&str], rejected: &[&str]) {
    let grammar = file("g", text, None).unwrap_or_else(|error| panic!("{error} in {text}"));
    assert_eq!((grammar.written().notation, grammar.warnings()), (notation, &[][..]), "{text}");
    check(Ok(grammar), accepted, rejected);
}

#[track_caller]
fn warns(name: &str, text: &str, words: &str, accepted: &[&str], rejected: &[&str]) {
    let grammar = file(name, text, None).unwrap_or_else(|error| panic!("{error} in {text}"));
    let warnings = grammar.warnings();
    assert!(warnings.iter().any(|warning| warning.to_string().contains(words)), "{warnings:?} for {text}");
    check(Ok(grammar), accepted, rejected);
}

#[track_caller]
fn refuses(name: &str, text: &str, words: &str) {
    let message = file(name, text, None).unwrap_err().to_string();
    assert!(message.contains(words), "{message} for {text}");
}

#[test]
fn one_textbook_grammar_is_typed_in_many_ways() {
    let texts = [
        "S -> aSb | epsilon",
        "S->aSb|Eps",
        "S --> a S b | empty",
        "S ::= aSb | \"\"",
        "S ⟶ aSb ∣ ɛ",
        "S → aSb / ∈",
        "S -> aSb | ε;",
        "S -> aSb | ε (the empty string)",
        "S -> ε | aSb   # a^n b^n",
        "S -> ε | aSb // nested pairs",
        "S -> aSb |\n     ε",
        "S -> aSb\n  -> ε",
        "1. S -> aSb\n2. S -> ε",
        "• S → aSb\n• S → λ",
        "G: S->aSb,S->ε",
        "P = { S -> aSb, S -> ε }",
        "𝑆 → 𝑎𝑆𝑏 | 𝜀\u{200B}",
        "\\begin{align}\nS_{0} &\\to a S_{0} b \\mid \\varepsilon \\\\\n\\end{align}",
        "S₀ → S\nS → aSb | ε",
        "S’ -> aS′b | ε",
        "<pair> ::= a<pair>b | ε",
        "q0 -> aq0b | ε",
    ];
    for text in texts {
        reads(text, Textbook, &["", "ab", "aabb"], &["aab", "ba"]);
    }
}

#[test]
fn a_textbook_variable_takes_the_marks_that_have_a_rule() {
    reads("E -> T E'\nE' -> + T E' | ε\nT -> ( E ) | id", Textbook, &["id+(id+id)"], &["id+", "id'"]);
    reads("S -> S1 | S2\nS1 -> 0S11 | ε\nS2 -> 1S20 | ε", Textbook, &["0011", "10"], &["0"]);
    reads("S -> A1B\nA -> 0A | ε\nB -> 0B | ε", Textbook, &["0010"], &["0"]);
    reads("sum -> sum + term | term\nterm -> ( sum ) | id", Textbook, &["id+(id)"], &["idid"]);
    reads("<e> ::= <e> < <t> | <t>\n<t> ::= X | 1", Textbook, &["X<1"], &["X1"]);
    reads("S ::= (S)S | ε", Textbook, &["(())()"], &["("]);
}

#[test]
fn a_textbook_range_has_several_spellings() {
    for digits in ["0 | 1 | ... | 9", "0|…|9", "0 | 1 | ... 9", "0..9", "0-9", "[0-9]"] {
        reads(&format!("N -> D | DN\nD -> {digits}"), Textbook, &["0", "1289"], &[".", "-"]);
    }
}

#[test]
fn signs_that_can_be_terminals_stay_terminals() {
    reads("S -> T # T | a\nT -> a | b", Textbook, &["a#b"], &["b"]);
    reads("A -> 0A1\nA -> #", Textbook, &["0#1"], &["01"]);
    reads("E -> E / T\nE -> T\nT -> a-b", Textbook, &["a-b/a-b"], &["a"]);
    reads("S -> a;S | a;", Textbook, &["a;a;"], &["a;a"]);
    reads("S -> L;\nL -> a | L,a", Textbook, &["a,a;"], &["a"]);
    reads("T -> (T,T->T) | t", Textbook, &["(t,t->t)"], &["(t"]);
    reads("S -> c | d | e | ...", Textbook, &["e", "..."], &[""]);
    reads("S -> for ( S ; S ; next ) | stop", Textbook, &["for(stop;stop;next)"], &["for(stop"]);
}

#[test]
fn a_guess_at_a_textbook_grammar_gets_a_warning() {
    warns("g", "S -> AB;\nA -> a;\nB -> b;", "g:1:8: this is read as the end", &["ab"], &["a;b;;"]);
    warns("g", "S -> A; | b;\nA -> a;", "g:1:12: this is read as a terminal", &["a;;", "b;"], &["b"]);
    warns("g", "S -> ab | aSb.", "g:1:14: this is read as a terminal", &["aabb."], &["aabb"]);
    warns("g", "S -> aSb | e", "g:1:12: this is read as a terminal", &["aeb"], &["ab"]);
    warns("g", "S -> aSb / ab", "g:1:10: this is read as |", &["aabb"], &["a/ab"]);
    warns("g", "S -> ab  (1)", "g:1:10: this is read as a note", &["ab"], &["ab(1)"]);
    warns("g", "<s> ::= not <s> | x", "spaces mean nothing", &["notx"], &["not x"]);
    check(told(Textbook, "S -> AB;\nA -> a;\nB -> b;"), &["a;b;;"], &["ab"]);
}

#[test]
fn a_rule_beside_a_textbook_file_may_be_in_either_notation() {
    let text = "E -> aE'\nE' -> b | ε";
    check(file("g", text, Some("E'")), &["b"], &["a"]);
    check(file("g", text, Some("Pair -> E E")), &["aba"], &["a"]);
    check(file("g", text, Some("S -> (E)")), &["(a)"], &["a"]);
}

#[test]
fn w3c_has_classes_numbers_differences_and_constraints() {
    let text = "Words\n[1]  List ::= Word (#x20 Word)*  /* spaced */\n\nA Heading\nSome prose, and more.\n\n\
                [2a] Word ::= [a-z#xB7]+ - 'no'\t[WFC: Not No]\n[VC: Known]\n| '\\' [^#x0 - #x7F]\nEnd";
    reads(text, W3c, &["a·b not", "\\é"], &["a no", "a  b", "\\e"]);
    reads("a ::= 'x' #xB7", W3c, &["x·"], &["x"]);
    reads("a ::= 'x' /* c */ 'y'", W3c, &["xy"], &["x"]);
    reads("a = 'x' [01] [a-c]", W3c, &["x0c"], &["x"]);
    reads("a ::= b - '()'\nb ::= '(' b ')' | ''", W3c, &["", "(())"], &["()"]);
    refuses(
        "g",
        "a ::= [()]* - b\nb ::= '(' b ')' | ''",
        "g:1:13: what follows this minus sign is not regular",
    );
}

#[test]
fn w3c_has_white_space_between_terminals_where_they_are_set_apart() {
    let sums = "[1] Sum ::= Number ('+' Number)*\n";
    let number = "[2] Number ::= [0-9]+";
    reads(&format!("{sums}{number}"), W3c, &["1+23"], &["1 + 23"]);
    reads(&format!("{sums}\nA.2 Terminal Symbols\n{number}"), W3c, &["1 + 23"], &["1+2 3"]);
    reads(&format!("{sums}{number} /* ws: explicit */"), W3c, &["1 + 23"], &["1+2 3"]);
    reads(&format!("{sums}@terminals\n{number}"), W3c, &["  1 + 2 \t"], &[" "]);
    reads("[1] Test ::= '@' QName", W3c, &["@a:b"], &["@a:b:c"]);
}

#[test]
fn iso_has_its_standard_form_and_variants() {
    let text =
        "(* a (* nested *) note *) bit list = bit, 2 * [bit], {',', bit}- ;\nbit = ('0' | '1' | '2') - '2' ;";
    reads(text, Iso, &["0,1", "011,1,0"], &["0", "2,1", "0110,1"]);
    reads("word = letter { letter } .\nletter = \"a\" … \"z\" | `\\` .", Iso, &["am\\"], &["A"]);
    reads("<n> ::= [ <s> ] \"0\"-\"9\"\n<s> ::= \"-\"", Iso, &["-5", "7"], &["-", "s5"]);
    reads("a = “x”, ? white space ?, (/ ‘y’ /), (: ? digit ? :);", Iso, &["x  y12", "x "], &["xy"]);
    refuses("g", "a = 'x', ? a vowel ? ;", "g:1:10: prose cannot be matched");
}

#[test]
fn a_rule_that_is_only_described_is_missed_when_it_is_needed() {
    let text = "id = letter { digit } .\nletter = /* any letter */ .\ndigit = \"0\" … \"9\" .";
    refuses("g", text, "g:1:6: no rule is named letter");
    check(file("g", text, Some("digit")), &["7"], &[""]);
}

#[test]
fn gbnf_starts_at_root_and_has_escapes() {
    let text =
        "bits ::= [01]{2,}  # two or more\nroot ::= bits (\n  \"\\x2C\" bits\n)* [^\\]0-9,]? | \"\\u00e9\" .";
    check(file("g.gbnf", text, None), &["01,110!", "éx"], &["0,11", "01]"]);
    reads("root ::= \"- \" [^\\n]+", Gbnf, &["- n"], &["-n"]);
    refuses("g.gbnf", "root ::= [\\d]+", "g.gbnf:1:11: this escape is unknown");
    refuses("g.gbnf", "root ::= <[10]> x <[11]>", "g.gbnf:1:10: this needs the model's own tokens");
}

#[test]
fn nltk_has_white_space_between_words() {
    let text = "% start S\nNP/x -> 'I' [0.4] | 'the' \\\n  \"dog's\" [0.6]\nS -> NP/x 'run' [1.0] # all";
    check(file("g.pcfg", text, None), &["I run", "the  dog's\trun"], &["Irun", "I"]);
    refuses("g.fcfg", "S -> NP[NUM=?n] VP[NUM=?n]\nNP[NUM=sg] -> 'it'", "[features]");
}

#[test]
fn an_rfc_is_read_whole_and_a_name_means_its_nearest_rule() {
    let text = "Request for Comments: 9999\n\n1.  Syntax\n\n   Here x = y means that they agree.\n\n\
                \x20     time = hour \":\"\n\nAuthor   Standards Track   [Page 1]\n\x0c\nRFC 9999   Times   May 2031\n\n\
                \x20            2DIGIT\n      hour = 2DIGIT\n\n   Servers reject anything else.\n\n\
                Appendix A.  An Older Form, Which Has Hours of One Digit\n\n      old  = hour \"h\" [zone]\n      hour = 1*2DIGIT\n\
                \x20     lax  = hour\n";
    reads(text, Abnf, &["09:30"], &["9:30"]);
    check(file("g", text, Some("lax")), &["9"], &["123"]);
    assert!(file("g", text, Some("old")).unwrap_err().message.contains("no rule is named zone"));
}

#[test]
fn abnf_is_told_by_its_marks() {
    reads("id = ALPHA *(ALPHA / %x30-39) ; a name", Abnf, &["a1"], &["1"]);
    check(rules(&["verb = \"GET\" / \"PUT\""], whole()), &["put"], &["x"]);
    warns("g", "verb = \"GET\" / \"PUT\" / \"POST\"", "g:1:14: this is read as ABNF", &["PUT"], &[]);
}

#[test]
fn ebnf_keeps_a_text_that_can_be_meant_so() {
    reads("a = 'x' / +/ 'y' [1]", Ebnf, &["x  y"], &["xy"]);
    reads("a = 'x' / and / 'y' #xylophone", Ebnf, &["x and y"], &["x"]);
    warns("g", "a ::= \"x\"\nroot ::= a a", "g:2:1: the start is the first rule", &["x"], &["xx"]);
    warns("g.cfg", "S -> 'a' S 'b' | 'c'", "--notation nltk", &["acb"], &["a c b"]);
    warns("g", "S -> 'we' 'run'", "--notation nltk", &["werun"], &["we run"]);
}

#[test]
fn a_slip_is_not_taken_for_another_notation() {
    refuses("g", "list = item (',' itme)*\nitem = 'x'", "g:1:18: no rule is named itme");
    refuses("g", "list -> item+ rest\nitem -> list", "g:1:15: no rule is named rest");
    refuses("g", "a = 'x' [sing] ;", "no rule is named sing");
    refuses("g", "Sum -> Sum + Trem | 1", "g:1:14: no rule is named Trem");
    refuses("g", "Exercise 1\nS -> aSb | ab", "g:1:1: expected a rule, such as S -> aSb");
}

#[test]
fn the_files_of_parser_generators_are_refused_by_name() {
    refuses("g", "%token NUM\n%%\ne : e '+' NUM | NUM ;", "yacc");
    refuses("g", "grammar Sums;\ne : NUM ('+' NUM)* ;", "ANTLR");
    refuses("g", "start: WORD+\n%import common.WORD", "Lark");
    refuses("g", "Sum <- Num ('+' Num)*", "PEG");
    refuses("g", "sum = a:num '+' b:num { return a + b; }", "PEG");
    refuses("g.pegjs", "a = \"x\" / \"y\" / \"z\"", "PEG");
    refuses("g", "accept q\np -> q  a, ε -> A", "--notation pda");
}

#[test]
fn an_automaton_is_typed_by_its_edges_or_by_its_function() {
    let edges = "start p\naccept r\np -> q  ε, ε -> #\nq -> q  a, ε -> A   # count it\nq->s b,A->ε\n\
                 s -> s  b, A/ε\ns -> r  ε, # -> ε";
    let function = "Start state: q0\nStack symbol: Z0\naccept by empty stack\nδ(q0, a, Z0) = {(q0, a Z0)}\n\
                    δ(q0, a, a) = {(q0, aa)}\nδ(q0, b, a) = (q1, λ)\nδ(q1, b, a) = (q1, ε)\nδ(q1, ε, Z0) → (q1, ε)";
    for text in [edges, function] {
        check(told(Pda, text), &["ab", "aaabbb"], &["", "aab", "abb", "abab"]);
    }
    let error = told(Pda, "accept q\nδ(p, a, Z) = (q, Z)").unwrap_err();
    assert!(error.line == 2 && error.message.contains("stack Z"), "{error}");
}

#[test]
fn no_text_makes_a_reader_panic() {
    let pieces = r#"a S S' q0 = -> ::= → | ( ) [ ] { } 1 0.5 , * ? / \ ' " < > ; # %skip %x - . .. ε é : ^ #x41 [1] (* *) /* */ δ( accept"#;
    let pieces: Vec<&str> = pieces.split(' ').chain(["\n", "\n", " ", " ", "  "]).collect();
    let openings =
        ["a = ", "S -> ", "[1] a ::= ", "<a> ::= ", "accept q\np -> q ", "Request for Comments:\n a = ", ""];
    let notations = [Ebnf, Textbook, Abnf, W3c, Iso, Gbnf, Nltk, Pda];
    let mut random = Random::with_seed(1);
    for round in 0..12_000 {
        let mut text = openings[random.below(openings.len())].to_owned();
        (0..random.below(10)).for_each(|_| text += pieces[random.below(pieces.len())]);
        let result = notations.get(round % 12).map_or_else(|| file("g", &*text, None), |&it| told(it, &text));
        if let Err(error) = result {
            assert!(error.column <= error.line_text.chars().count() + 1, "{error}");
        }
    }
}
