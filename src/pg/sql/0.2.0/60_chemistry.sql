
-- Chemistry

CREATE FUNCTION graph_molecule(molecule text) RETURNS graph
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 100;
COMMENT ON FUNCTION graph_molecule(text) IS 'reads one SMILES or molfile, with chemistry';

COMMENT ON FUNCTION graph_write(graph, text, text) IS 'writes a graph as graphml, json, dot, smiles, gfu, gfd or geu';
