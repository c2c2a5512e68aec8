src/tale/assignment.o: src/tale/assignment.cpp src/tale/assignment.hpp \
 src/graph/graph.hpp src/base/cancel.hpp
src/tale/assignment.hpp:
src/graph/graph.hpp:
src/base/cancel.hpp:
