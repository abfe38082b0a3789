# A folder is searched without what is ignored, hidden, linked or binary.
$ mkdir -p app/{.git,src/net,gen,.cache} && cd app && printf '/gen\n*.tmp\n' > .gitignore &&
> echo '!kept.tmp' > src/.gitignore && echo 'notes.md' > .ignore && ln -s src/net link && printf 'todo\0' > src/image.png &&
> for f in Makefile notes.md old.tmp src/{main.rs,kept.tmp,net/tcp.c,net/tcp.h} gen/out.c .cache/x .env; do echo todo > $f; done
$ cd app; kgrep todo
Makefile:todo
src/kept.tmp:todo
src/main.rs:todo
src/net/tcp.c:todo
src/net/tcp.h:todo
$ cd app/src; echo x > new.tmp; kgrep --files . ../.env ../gen; rm new.tmp
./image.png
./kept.tmp
./main.rs
./net/tcp.c
./net/tcp.h
../.env
../gen/out.c
$ cd app; echo done > src/lib.rs; kgrep -c todo -t rust; kgrep -L todo src
src/main.rs:1
src/lib.rs
$ cd app; kgrep -l todo --max-depth 1 --hidden; echo; kgrep -l todo --max-depth 1 --no-ignore
.env
Makefile

Makefile
notes.md
old.tmp
$ cd app; kgrep -l todo --follow -g '*.h'
link/tcp.h
src/net/tcp.h

# Standard input is searched if something is on it.
$ cd app; echo 'todo here' | kgrep todo; echo todo | kgrep -lf - -t make
todo here
Makefile

# Outside a repository only .ignore counts.
$ mkdir plain; cd plain; touch a b c; echo a > .gitignore; echo '{b,z}' > .ignore; kgrep --files
a
c

# Types and globs. The last glob that matches decides, and it overrules ignore files.
$ cd app; kgrep --files -t c -t make; echo; kgrep --files --type-not c --type-not rust src
Makefile
src/net/tcp.c
src/net/tcp.h

src/image.png
src/kept.tmp
$ cd app; kgrep --files -g '*.{md,c,h}' -g '!**/net/*.h'
notes.md
src/net/tcp.c
$ kgrep --type-list | kgrep '^rust:'
rust: *.rs
$ kgrep -t rustt todo
kgrep: unrecognized file type: rustt; --type-list shows the known ones
[2]

# A size limit spares a file that is named.
$ mkdir sizes; seq 200 > sizes/small; seq 2000 > sizes/large; kgrep -lx 7 --max-filesize 1K sizes sizes/large
sizes/small
sizes/large
$ kgrep --max-filesize big 7
kgrep: --max-filesize: 'big' is not a size such as 4096, 64K, 8M or 1G
[2]

# A list of paths has lines, or names ended by NULs. An empty list is not this folder.
$ printf 'app/.env\napp/gen\n' | kgrep todo --files-from -
app/.env:todo
app/gen/out.c:todo
$ echo todo > $'two\nlines'; printf 'two\nlines\0' | kgrep -h todo --files-from -
todo
$ kgrep todo --files-from /dev/null
[1]

# Smart case looks at the letters that a pattern spells out.
$ printf 'Parse\nparse\n' > words; kgrep -Sc parse words; kgrep -Sc Parse words; kgrep -Sc '\Sarse' words; kgrep -Sic Parse words
2
1
2
2
$ kgrep -So '\p{Lu}' words; kgrep -S '^[[:upper:]]' words
P
Parse

# With --multiline, every line that a match touches is selected.
$ printf 'start\nsend(a,\n     f(b));\nend\n' > call; kgrep --multiline -n 'send\([^;]*\)' call
2:send(a,
3:     f(b));
$ kgrep --multiline -no --rule '"send" parens' call
2:send(a,
3:     f(b))
$ kgrep --multiline -nv ',\s+f' call; kgrep --multiline 'start.*end' call
1:start
4:end
[1]
$ kgrep --multiline -n ',\n +' --replace ', ' call; kgrep --multiline -no '(a),\n +(f)' --replace $'$1\n$2' call
2:send(a, f(b));
2:a
3:f
$ printf 'a\nb\nx\n a\nb\n' | kgrep --multiline --column 'a\nb'
1:1:a
2:1:b
4:2: a
5:1:b
$ for engine in auto cyk; do echo a | kgrep --multiline --engine=$engine --rule 'T = ""' --vimgrep; done
(standard input):1:1:a
(standard input):1:2:a
(standard input):1:1:a
(standard input):1:2:a
$ kgrep --multiline --vimgrep 'a,\s+f' call
call:2:6:send(a,

# The lines before a late NUL count, whatever is printed.
$ mkdir late; { echo early; seq 50000; printf '\0early\n'; } > late/log; kgrep -l early late; kgrep -sc early late
late/log
late/log:1
