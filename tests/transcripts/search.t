# Selecting lines.
$ printf '%s\n' 'red fox' 'Red Panda' '' 'foxglove 12' 'grey wolf' > animals; printf 'fox\nno newline' > other
$ kgrep fox animals
red fox
foxglove 12
$ kgrep -i '^red (fox|panda)$' animals
red fox
Red Panda
$ kgrep -w fox animals other
animals:red fox
other:fox
$ kgrep -x fox animals other
other:fox
$ kgrep -vn '[a-z]' animals
3:
$ kgrep -e wolf -e Panda animals
Red Panda
grey wolf
$ printf 'wolf\n12\n' > list; kgrep -f list animals
foxglove 12
grey wolf
$ echo 'a.c abc' | kgrep -Fob a.c
0:a.c
$ kgrep newline other
no newline
$ kgrep 'fox\sRed|Panda[^x]+fox' animals
[1]

# Counts, names and silence.
$ kgrep -c wolf animals other
animals:1
other:0
$ kgrep -l wolf animals other; kgrep -L wolf animals other
animals
other
$ kgrep -h fox other other; kgrep -H fox other
fox
fox
other:fox
$ kgrep -q fox animals
$ kgrep -m1 -n fox animals other
animals:1:red fox
other:1:fox
$ kgrep -m0 fox animals
[1]

# A match is the longest of the leftmost.
$ echo 'interstellar' | kgrep -o 'in|inter|int'
inter
$ echo 'xaaybaz' | kgrep -ob 'a*'
1:aa
5:a
$ echo 'catalog cat' | kgrep -owb 'cat|cata'
8:cat

# Context: groups that touch are joined, and the others are set apart, across files too.
$ seq 12 > numbers; kgrep -n -B1 -A1 -x '2|5|10' numbers
1-1
2:2
3-3
4-4
5:5
6-6
--
9-9
10:10
11-11
$ kgrep -A1 -x 11 numbers numbers
numbers:11
numbers-12
--
numbers:11
numbers-12

# Characters are Unicode's, unless the locale is C.
$ echo 'Straße ΣΟΦΟΣ ٣ 7' | kgrep -o '\w+ß\w|\d'
Straße
7
$ echo 'ΣΟΦΟΣ' | kgrep -ic 'σοφος'
1
$ echo 'añob' | kgrep -o '\x{F1}.|\p{Lu}'
ño
$ echo 'ñ' | LC_ALL=C kgrep -c '^..$'
1
$ echo 'Fox fOX' | kgrep -o '(?:F(?i)OX)'
Fox

# Errors name the file or point into the pattern, and the search goes on.
$ kgrep wolf absent animals
kgrep: absent: No such file or directory
animals:grey wolf
[2]
$ kgrep -s wolf absent
[2]
$ kgrep -q wolf absent animals
kgrep: absent: No such file or directory
$ kgrep 'wol[f' animals
kgrep: this bracket is never closed
    wol[f
       ^
[2]
$ printf 'fine\nx{3,1}\n' > list; kgrep -f list animals
kgrep: list:2: a repeat count must be {n}, {n,}, {,m} or {n,m}, with n at most m
    x{3,1}
     ^
[2]
$ kgrep --hiden fox
kgrep: unrecognized option '--hiden'; did you mean '--hidden'?
Usage: kgrep [OPTION]... PATTERNS [FILE]...
Try 'kgrep --help' for more information.
[2]

# Binary files.
$ printf 'fox\0\n' > blob; kgrep fox blob; kgrep -a fox blob | tr '\0' @; kgrep -I fox blob
kgrep: blob: binary file matches
fox@
[1]

# Threads, blocks, pipes and engines leave no trace in the output.
$ seq 700000 > big; kgrep -nb -C1 '^(1|35|69)99+8$' big > once; wc -l < once; tail -n 2 once
27
699998:4788874:699998
699999-4788881-699999
$ for j in 1 3 8; do kgrep -j$j -nb -C1 '^(1|35|69)99+8$' big | cmp - once; done
$ cat big | kgrep -nb -C1 '^(1|35|69)99+8$' | cmp - once
$ for engine in dfa nfa backtrack; do kgrep --engine=$engine --dfa-cache=1K -nb -C1 '^(1|35|69)99+8$' big | cmp - once; done

# A closed pipe ends the search quietly.
$ kgrep . big | head -n 1; echo "${PIPESTATUS[0]}"
1
0

# A line is printed before the next is read: here the writer waits for it.
$ mkfifo reply; { echo ping; read -r line < reply; echo "$line" >&2; } | kgrep ping > reply
ping

# Figures go to standard error.
$ kgrep --stats fox animals other 2>&1 >/dev/null | kgrep '^(files|lines|bytes)'
files searched: 2
files with a selected line: 2
lines selected: 3
bytes searched: 55
files read: 2
