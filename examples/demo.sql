-- A tour of the searches, on the collections of load.sql. ./dev demo runs both.

\pset footer off

\echo
\echo '1. TALE: which proteins are most like q, a noisy copy of a bundle of four helices?'
\echo
\set ECHO queries
SELECT rank, graph_id, round(score::numeric, 2) AS score, matched_nodes, matched_edges
FROM tale_match('q', 0.25, 0.15);
\set ECHO none

\echo '2. SING: which molecules contain an indole, the two rings of tryptophan?'
\echo
\set ECHO queries
SELECT graph_id FROM molecules WHERE graph @@ molecule_query('c1ccc2[nH]ccc2c1') ORDER BY graph_id;
\set ECHO none

\echo '   And which trip an alert, in SMARTS, for a catechol or an aryl ester?'
\echo
\set ECHO queries
SELECT graph_id FROM molecules WHERE graph @@ smarts_query('c[$([OH]cc[OH]),$(OC=O)]') ORDER BY graph_id;
\set ECHO none

\echo '3. SIGMA: which molecules contain all of tryptophan but for three bonds or fewer?'
\echo
\set ECHO queries
SELECT graph_id, deletions, missing_edges
FROM sigma_match('tryptophan', 3, 'molecules') ORDER BY deletions, graph_id;
\set ECHO none

\echo '   And which are most like serotonin as wholes?'
\echo
\set ECHO queries
SELECT graph_id, round((graph <-> graph_molecule('NCCc1c[nH]c2ccc(O)cc12'))::numeric, 2) AS distance
FROM molecules ORDER BY graph <-> graph_molecule('NCCc1c[nH]c2ccc(O)cc12') LIMIT 4;
\set ECHO none

\echo '4. SAGA: which pathways share a part with the sevenless pathway of the fly, and could that be chance?'
\echo
\set ECHO queries
SELECT rank, graph_id, distance, matched_nodes, round(p_value::numeric, 3) AS p_value
FROM saga_match('fly_sevenless', collection => 'pathways', groups => 'gene_groups', random_graphs => 100);
\set ECHO none

\! mkdir -p build
SELECT match_svg(query.graph, target.graph, mapping, query_title => 'Tryptophan', target_title => 'LSD')
FROM sigma_match('tryptophan', 3, 'molecules') JOIN molecules target USING (graph_id), molecules query
WHERE query.graph_id = 'tryptophan' AND target.graph_id = 'LSD'
\g (format=unaligned tuples_only) build/match.svg

\echo 'A picture of tryptophan in LSD is now in build/match.svg. For searches of your own, run ./dev psql.'
