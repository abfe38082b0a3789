# A view of a pattern heeds -i, --and, --not and -v.
$ kgrep --explain=examples -i 'no?'
N
n
NO
No
nO
no
$ kgrep --explain=examples -x '[ab]{2}' --not 'a.' --and '.b'
bb
$ kgrep --explain=min '(xy)*z' | head -n 1
3 states
$ kgrep --explain=backtracking '(x|xx)*y' | head -n 1
exponential
$ kgrep --explain=dfa --dot x | kgrep -o '^digraph'; kgrep --explain --json x | kgrep -om1 '^\{'
digraph
{

# --compare exits 0 only for the same lines.
$ kgrep --compare 'x{2,}' xx
equal
$ kgrep -x --compare 'x{2,}' xx | head -n 1; exit "${PIPESTATUS[0]}"
subset
[1]

# A view of each selected line follows the file's name and the line's number.
$ printf 'x\nxxx\ny\n' > input; kgrep -Hnx --rule 'S -> SS | x' --explain=count input
input:1:1:x
input:2:2:xxx

# A view that does not fit says what does.
$ kgrep --explain=cnf x
kgrep: this view is of a grammar: give --rule or --grammar
[2]
$ kgrep --explain=dfa --rule 'S -> (S) | x'
kgrep: this needs a finite automaton, but the grammar is not regular as it is written: a rule nests inside itself. For such grammars the question is undecidable; try --explain=pda
[2]
$ kgrep --dot x input
kgrep: --dot draws a view: add --explain
[2]
$ kgrep --compare x --rule 'S -> (S) | x'
kgrep: this needs a finite automaton, but the grammar is not regular as it is written: a rule nests inside itself. For such grammars the question is undecidable; try --explain=pda
[2]

# Pumping needs no input, and takes a line's match as the search reads it.
$ kgrep --explain=pump --json 'ab*c' < /dev/null
{"pumping_length":3,"states":3}
$ printf 'x ac\n\xe9\xe9t\n' | kgrep 'é+t|ab*c' --explain=pump | tail -n +2
x ac
  no cut: the match is shorter than the pumping length
éét
  x = "é"  y = "é"  z = "t"
  0 times  "ét"
  2 times  "ééét"
  3 times  "éééét"

# A view that makes no sense for a grammar says why.
$ for view in cnf pda tree count table pump min; do kgrep --rule 'S -> AB' --rule 'AB -> ab' --explain=$view /dev/null; done 2>&1 | uniq
kgrep: this grammar is context-sensitive, so its only views are plan and examples
$ kgrep --rule 'S -> aSb | ε' --explain=regex 2>&1 | cut -d: -f2
 this needs a finite automaton, but the grammar is not regular as it is written
