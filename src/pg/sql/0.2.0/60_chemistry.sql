
-- Chemistry

CREATE FUNCTION graph_molecule(molecule text) RETURNS graph
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION graph_molecule(text) IS 'reads one SMILES or molfile, with chemistry';

CREATE FUNCTION molecule_query(molecule text) RETURNS graphquery
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION molecule_query(text) IS 'makes a substructure query of one SMILES or molfile';

CREATE FUNCTION smarts_query(smarts text, merge_hydrogens bool = false) RETURNS graphquery
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION smarts_query(text, bool) IS 'makes a query of a SMARTS pattern';

COMMENT ON FUNCTION graph_write(graph, text, text) IS 'writes a graph as graphml, json, dot, smiles, gfu, gfd or geu';
