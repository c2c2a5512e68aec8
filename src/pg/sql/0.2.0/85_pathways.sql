
-- Pathways

-- KEGG draws the symbol of an entry's first gene. The body is bound now, so it needs no search path.
CREATE FUNCTION kegg_genes(pathway graph) RETURNS TABLE (label text, group_id text, gene text)
    LANGUAGE SQL IMMUTABLE STRICT PARALLEL SAFE
BEGIN ATOMIC
    SELECT DISTINCT names.label, words.word, regexp_replace(words.word, '^complex:', '')
    FROM graph_node_properties(pathway) entry,
         string_to_table(entry.label, ' ') WITH ORDINALITY words (word, place),
         LATERAL (VALUES (entry.label),
                         (words.word),
                         (CASE WHEN words.place = 1 AND words.word NOT LIKE 'complex:%'
                               THEN entry.properties ->> 'name' END)) names (label)
    WHERE names.label <> '' AND words.word <> '';
END;
COMMENT ON FUNCTION kegg_genes(graph) IS
    'lists groups for a KEGG pathway, by which its labels, single genes and symbols match if they share a gene';
