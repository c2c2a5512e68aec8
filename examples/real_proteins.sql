-- Searches of real structures. ./dev demo runs this once it has loaded the table chains with the dehydrogenases
-- and trypsins of Debian's package theseus-examples.

\pset footer off

SELECT tale_build_index('chains') \gset
SELECT count(*) AS chains FROM chains \gset

\echo
\echo '5. Real proteins: which of' :chains 'chains hold the most of the trypsin in PDB entry 1A0J?'
\echo
\set ECHO queries
SELECT rank, graph_id, round(score::numeric, 2) AS score, matched_nodes
FROM tale_match('1A0J_A_A', top_k => 5, collection => 'chains');
\set ECHO none

\echo '   And which have its fold, though under a third of their amino acids are the same?'
\echo
\set ECHO queries
SELECT rank, graph_id, to_char(e_value, '9EEEE') AS e_value, round(tm_query::numeric, 2) AS tm_score,
       round(rmsd::numeric, 1) AS rmsd, aligned, round(identity::numeric, 2) AS identity
FROM protein_search('1A0J_A_A', 300, 'chains') WHERE identity < 0.33 AND e_value < 0.01 ORDER BY rank LIMIT 5;
\set ECHO none
