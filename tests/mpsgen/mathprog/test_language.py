"""Small models, one corner of the language each, print what they print in glpsol."""

import pickle
import warnings

import numpy as np
import pytest

import mpsgen
import reportgen
from mpsgen.model import Results
from tests.mpsgen.mathprog import glpsol

MODELS = {
    "arithmetic": """
        display 7 div 2, -7 div 2, 7 mod -2, -7 mod 2, 7 mod 0, 7.5 mod 2, 3 less 5, 9 less 5 + 1;
        display 2^3^2, -2^2, 2**-1, 2 * -1, 1.e2, .5E+1, 8 / 2 / 2, 7 * 3 mod 4 * 2, Infinity;""",
    "functions": """
        display round(2.5), round(-2.5), round(1.005, 2), round(1234, -2), trunc(-1.77, 1);
        display atan(1), atan(1, -2), sin(1), cos(1), tan(1), log(2), log10(2), exp(1), sqrt(2);
        display min(3), max(1, '2', 0), abs(-1), ceil(1.2), floor(-1.2), card(1..3 cross 1..4);""",
    "how far an operand reaches": """
        display 2 * sum{i in 1..2} i * 3 + 1, 1 + if 1 then 2 else 3 + 4, 2 ^ sum{i in 1..2} i * 2;
        display if 0 then 1 else 2 & 'a', if 1 then if 0 then 1 else 2, if 0 then 'a';
        display exists{i in 1..2} i > 5 or 1, not exists{i in 1..2} i > 5 and 0, !1 || 1 && 0;
        display setof{i in 1..2} i + 1 union {9}, setof{i in 1..2} i & 'a' cross {1};
        display if 1 then {1} else {2} union {3}, 1..2 union 3..4 inter 4..5 diff {1};""",
    "symbols": """
        set S := {1, 'a b', "c", 2.5, '1', 'x-y', 'a.b', '', 'it''s', "q""r", '_a', '2020-01-01'};
        display S, 1 & 2 + 3, length(12.5), substr('abc', 4), substr(1234, 2, 1) + 1;
        printf{s in S, t in S} "%s", (s < t);
        display '1' = 1, '2020-01-01 00:00' = '2020-01-01T00:00';
        display{s in {'01', 2}} s + 1;""",
    "ranges": """
        display 0..1 by 0.3, 1.5..3, 3..1 by -1, 0..0.3 by 0.1, 1..0.3 / 0.1, 1..0;
        display 1.5 in 1..3, 1.5 in 0.5..3, 0.3 in 0..1 by 0.1, 4 not in 1..9 by 3, 'a' in 1..3;""",
    "braces": """
        set A := {(1, 2), (2, 2), (2, 'x')}; param n := 2;
        display: {1..2}, {1..2, {'a'}}, {1..2, 7, 8}, {(i, n) in A}, {i in 1..2, (i, j) in A};
        display: {i in 1..2, j in {j in 1..3: j > i}}, {1, 2} symdiff {3, 2, 0}, {};
        for{'a', 'b'} printf "once\\n";""",
    "whole declarations": """
        set E := {}; set T{i in 1..2} := {(i, 'a')}; set Z{1..0}; set D{1..2};
        param p{i in 1..3, j in 1..i: j > 1} := i / j; param q symbolic := 'hi there';
        param given{1..3}; param none{1..3};
        display E, T, Z, D, p, q, given, none, T[1], p[2, 2], (p[2, 2]), p[2, 2] + 0;
        display{i in 1..2} i, q;
        data; param given := 3 30 1 10; set D[2] := b a; set D[1] := ;""",
    "entries are computed only where they are used": """
        param inverse{i in 0..2} := 1 / i; set UNGIVEN; param ungiven; param odd integer := 0.5;
        set WIDE{i in 1..1e9} := {i}; param huge{1..1e9, 1..1e9} default 4;
        display inverse[2], WIDE[7], huge[5, 1e8];""",
    "exists and forall stop at the member that settles them": """
        param a{1..3}; param stop{i in 1..40} := if exists{j in 1..50} 1 / (i + 1 - j) = 1 then i;
        param chain{i in 1..6} := if exists{j in 1..9} (j = i or chain[j] < 0) then i;
        display exists{i in 1..3} 1 / (2 - i) > 0, forall{i in 1..3} 1 / (2 - i) < 0, stop, chain;
        display{k in 1..2, n in 1..2} exists{i in 1..9: a[i] > 0} forall{j in 1..k} a[i] > j;
        data; param a := 1 0 2 2 3 5;""",
    "recursion": """
        param comb 'n choose k' {n in 0..12, k in 0..n} :=
            if k = 0 or k = n then 1 else comb[n-1, k-1] + comb[n-1, k];
        param back{u in 1..3, t in 1..40} := if t = 40 then u else back[u, t+1] * 0.5 + t;
        set STEP{s in 1..3} dimen 2 := if s = 1 then {(1, 2), (2, 3), (3, 4)} else
            STEP[s-1] union setof{k in 1..4, (i, k) in STEP[s-1], (k, j) in STEP[s-1]} (i, j);
        display comb, STEP; display{u in 1..3, t in 1..40} back[u, t];""",
    "attributes that hold": """
        set A{i in 1..2}, dimen 1, within 1..5, within {i, 4}, default {i};
        param p{i in 1..2}, integer, > 0, <= i + 1, <> 7, in A[i] union {3}, default i;
        param half in {0.5, 1} := 0.5; param b binary := 1;
        param month symbolic, >= 'A', default 'May' in {'Mar', 'May'};
        display p[1], p[2], half, b, month & '';""",
    "keywords as names": """
        param sum := 1; param end := 2; param default := 3; set set := {1}; var var >= 0;
        subj to min: var >= sum; max{i in set}: var <= end; s.t.to: var, <= default;
        param check := 4; display sum, end, default, sum{set} default, max{set} check;""",
    "printf": r"""
        printf "%d %i %5.2f %s %s %g|%5s|%-5s|%05d %e %%\n", 2.5, -2.5, 1/3, 1/3, 1e20, 1e-5,
            'a', 'b', 3, 1;
        printf "%s %d %s\n", (1 < 2), (1 < 2), (1 > 2);
        printf "%.2s %#g %+d % d %F %G %.3d\n", 123, 1, 2, 3, 4, 1e-9, 5;
        printf "a\tb\\n\q\n"; printf "%s\n", "a\nb"; printf 12; printf "%d %d|\n", 3;
        printf("%d\n"), 1, 2; printf{i in 1..3} (if i = 2 then "%s;" else "%.1f,"), i;""",
    "loops": """
        for{i in 1..3} { printf "%d:", i; for{j in i..2}: printf " %d", j; display i; check i > 0; }
        for{1..2} {} for{i in 1..0} printf "never";""",
    "time": """
        display str2time('07/14/98 13:47', '%m/%d/%y %H:%M'), str2time('2020 +0130', '%Y %z');
        display str2time(' 1  Marc 0100 23:59:60 Z', '%d %b %Y %H:%M:%S %z'), gmtime() > 1e9;
        printf{t in -9e9..9e9 by 123456789.5} "%s %s\\n", time2str(t, '%a %A %b %B %C %d %D %e %F'),
            time2str(t, '%g %G %h %H %I %j %k %l %m %M %p %P %R %S %T %u %U %V %w %W %y %Y %%');
        """,
    "suffixes": """
        var x{i in 1..3} >= i, <= 7; var u >= 2; var f; var k = 4;
        s.t. c{i in 1..2}: x[i] + 1 >= 2.5; s.t. e: 1 <= x[1] + 2 + f - f <= 90;
        s.t. tie: 2 * k + x[2] = 11; s.t. turned: 6 >= x[1];
        minimize z: x[1] + x[2] + 5; maximize w{i in 1..2}: x[i] + i;
        display x[1].lb, f.lb, f.ub, c[1].lb, c[1].ub, z.lb, k.ub, turned.lb;
        solve;
        param twice{i in 1..3} := 2 * x[i];
        display x, c, e, z, w, x[3], u.lb, u.status, twice, e.lb, e.val, z.dual, z.status, tie.dual;
        display{i in 1..2} x[i].status, x[i].dual, c[i].status, c[i].dual, c[i] + 0;""",
    "an integer model": """
        var n integer >= 0; var b binary >= 1; maximize z: n - b; s.t. c: 2 * n <= 5;
        solve; display n, b, n.status, n.dual, c.dual, c.status;""",
    "a table is read back": """
        table out{i in 1..3} OUT "CSV" "t.csv": i, i / 4 ~ share, 'a"' & i ~ tag, i & '' ~ digit;
        set S dimen 2; param share{S}; param label{S} symbolic; param record{S};
        table back "alias" IN "CSV" "t" & ".csv": S <- [i, digit], share, label ~ tag,
            record ~ RECNO;
        display S, share, label, record;""",
}


@pytest.mark.parametrize("name", MODELS)
def test_prints_what_glpsol_prints(name, here, tmp_path):
    path = here("m.mod", MODELS[name] + "\nend;\n")
    ours = reportgen.run(path).printout
    assert ours.text == glpsol.printed_by_glpsol(path, folder=tmp_path)
    for file in ours.files:
        assert file.text == (tmp_path / file.name).read_text()
    theirs = glpsol.their_matrix(path, folder=tmp_path)
    glpsol.assert_same_matrix(glpsol.our_matrix(mpsgen.load(path)), theirs)


def printed(path, **options):
    return mpsgen.load(path, **options).script.before_solve.text


def test_a_file_is_opened_as_in_glpsol(here, tmp_path):
    text = """
        printf "a" > "twice"; printf "b" > "./twice"; printf "c" >> "twice";
        for{i in 1..2} printf "%d", i > "last"; printf{i in 1..2} "%d", i > "both";
        printf{i in 1..0} "x" > "empty"; printf "x" > "/dev/null";
        for{i in 1..2, j in 1..2} { printf "%d", j >> "part" & i; printf "," >> "part" & i; }
        for{i in 1..3} {
            printf "a%d", i >> "mixed"; for{j in 2..i: i = 2} printf "new" > "mixed";
            printf "b" >> "./mixed"; printf "c" >> "other"; printf (i & "%d"), i >> "mixed";
        }
        end;"""
    files = mpsgen.load(path := here("m.mod", text)).script.before_solve.files
    glpsol.printed_by_glpsol(path, folder=tmp_path)
    assert len(files) == 8
    assert [file.text for file in files] == [(tmp_path / file.name).read_text() for file in files]


def test_not_within_is_glpsols_with_a_warning(here, tmp_path):
    path = here("m.mod", "display: {1, 2} not within {1}, {3} !within {1}, {} not within {1};")
    with pytest.warns(mpsgen.MpsgenWarning, match="no member in common"):
        assert printed(path) == glpsol.printed_by_glpsol(path, folder=tmp_path)


def test_random_numbers_are_seeded_drawn_once_and_well_spread(here):
    text = """
        param u{1..4000} := Uniform(2, 6); param g{1..4000} := Normal(10, 3);
        check{i in 1..4000} u[i] = u[i];
        printf{i in 1..4000} "%f %f %d %f %f\\n", u[i], g[i], Irand224(), Uniform01(), Normal01();
        """
    lines = printed(path := here("m.mod", text))
    assert lines == printed(path)
    draws = np.array(lines.split(), float).reshape(-1, 5) / [1, 1, 2**24, 1, 1]
    assert draws.mean(axis=0) == pytest.approx([4, 10, 0.5, 0.5, 0], abs=0.15)
    assert draws.std(axis=0) == pytest.approx([1.155, 3, 0.289, 0.289, 1], rel=0.05)


def test_a_long_chain_of_parameters(here):
    chain = "".join(f"param p{n + 1} := p{n} + 1;\n" for n in range(400))
    assert printed(here("m.mod", f"param p0 := 0;\n{chain}printf p400;")) == "400"


def test_each_plan_is_printed_afresh_also_after_pickling(here):
    text = """
        var x >= 0; minimize z: x; param early{1..1}; param given;
        solve;
        table out {k in 1..1} OUT "CSV" "extra.csv": k, 10 * x ~ v;
        table back IN "CSV" "extra.csv": [k], early ~ v;
        param late; param total := x + early[1] + late + given; printf "%d", total;
        data; param given := 100; param late := 1000;"""
    model = mpsgen.load(here("m.mod", text))
    for script in [model.script, pickle.loads(pickle.dumps(model)).script]:
        for value in (1, 2):
            results = Results(value, np.array([float(value)]), None, None)
            assert script.run(results).text == str(1100 + 11 * value)


@pytest.mark.parametrize(
    "table",
    [
        "NAME,COST\na b,1.5\n7,2\n",
        '\ufeff"NAME","COST"\r\n"a b",1.5\r\n7,2e0',
        '# exported\nOTHER,COST,NAME\n"x,\ny", 1.5 ,a b\n0,+2,7.0\n\n',
    ],
)
def test_tables_as_people_save_them(table, here):
    here("folder/costs.csv", table)
    text = 'set I; param c{I}; table t IN "CSV" "costs.csv": I <- [NAME], c ~ COST; display c;'
    assert printed(here("folder/m.mod", text)).endswith("c['a b'] = 1.5\nc[7] = 2\n")


def test_data_files_replace_the_models_own_section(here):
    path = here("m.txt", "param a; param b; printf a & b; data; param a := 1; param b := 2; end;")
    with warnings.catch_warnings(action="error"):
        assert printed(path) == "12"
    data = [here("a.dat", "param a := 3;"), here("b.dat", "data; param b := 4; end;")]
    with pytest.warns(mpsgen.MpsgenWarning, match="this data section is ignored"):
        assert printed(path, data=data) == "34"
