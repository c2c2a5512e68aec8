SELECT ' { 1001, 1100 } '::nhbitmap, '{}'::nhbitmap;
SELECT '{1001,110}'::nhbitmap;
SELECT '{1021}'::nhbitmap;
SELECT '{1,}'::nhbitmap;

SELECT nhbitmap_agg(a ORDER BY n) FROM unnest('{1001,NULL,1100,0111}'::varbit[]) WITH ORDINALITY u (a, n);
SELECT nhbitmap_agg(a) FROM unnest('{}'::varbit[]) a;
SELECT nhbitmap_agg(a) FROM unnest('{10,100}'::varbit[]) a;

SELECT m AS max_misses, nhbitmap_probe(b, B'1101', m), b @~ nhprobe(B'1101', m) AS by_operator
FROM CAST('{1101,1100,0010,0101,1000}' AS nhbitmap) b, generate_series(0, 4) m;
SELECT nhbitmap_probe('{}', B'1', 0), '{1}' @~ nhprobe(NULL, 0) AS null_query;
SELECT nhbitmap_probe('{1001}', B'10', 0);
SELECT nhbitmap_probe('{1001}', B'1000', -1);

-- Against counting row by row
WITH arrays AS (SELECT n, (hashint4(n)::bit(32) || n::bit(5))::varbit AS a FROM generate_series(1, 1000) n)
SELECT bool_and((SELECT nhbitmap_agg(a ORDER BY n) FROM arrays) @~ nhprobe(q.a, m)
                = ARRAY(SELECT n FROM arrays WHERE bit_count(q.a & ~a) <= m ORDER BY n))
FROM arrays q, generate_series(0, 20) m WHERE q.n <= 5;
