import java.io.FileInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.rdf4j.common.exception.ValidationException;
import org.eclipse.rdf4j.common.transaction.IsolationLevels;
import org.eclipse.rdf4j.model.Statement;
import org.eclipse.rdf4j.model.util.Values;
import org.eclipse.rdf4j.model.vocabulary.RDF4J;
import org.eclipse.rdf4j.repository.RepositoryConnection;
import org.eclipse.rdf4j.repository.RepositoryException;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.rio.RDFFormat;
import org.eclipse.rdf4j.sail.memory.MemoryStore;
import org.eclipse.rdf4j.sail.shacl.ShaclSail;
import org.eclipse.rdf4j.sail.shacl.ShaclSail.TransactionSettings.ValidationApproach;

/** Times RDF4J's ShaclSail on a script of edits. monitor_scripts.py describes its use. */
class Adapter {
  record Edit(boolean adds, Statement statement) {}

  static List<Edit> read(String line) {
    var fields = line.split("\t");
    var values = Values.getValueFactory();
    var edits = new ArrayList<Edit>();
    for (int at = 0; at < fields.length; at += 5) {
      var object =
          fields[at + 4].equals("-")
              ? values.createIRI(fields[at + 3])
              : values.createLiteral(fields[at + 3], values.createIRI(fields[at + 4]));
      var statement =
          values.createStatement(values.createIRI(fields[at + 1]), values.createIRI(fields[at + 2]), object);
      edits.add(new Edit(fields[at].equals("A"), statement));
    }
    return edits;
  }

  static boolean commit(RepositoryConnection connection, List<Edit> edits) {
    connection.begin(IsolationLevels.READ_COMMITTED);
    for (var edit : edits) {
      if (edit.adds) connection.add(edit.statement);
      else connection.remove(edit.statement);
    }
    try {
      connection.commit();
      return true;
    } catch (RepositoryException failure) {
      if (!(failure.getCause() instanceof ValidationException)) throw failure;
      connection.rollback();
      return false;
    }
  }

  static String run(RepositoryConnection connection, List<List<Edit>> script) {
    var out = new StringBuilder();
    for (var edits : script) {
      long started = System.nanoTime();
      boolean applied = commit(connection, edits);
      out.append((System.nanoTime() - started) / 1e9 + (applied ? " 1" : " 0") + " 0 0 0\n");
    }
    return out.toString();
  }

  public static void main(String[] arguments) throws Exception {
    var sail = new ShaclSail(new MemoryStore());
    // These, with READ_COMMITTED, were the fastest of the settings tried on small transactions.
    sail.setSerializableValidation(false);
    sail.setParallelValidation(false);
    sail.setCacheSelectNodes(true);
    sail.setRdfsSubClassReasoning(false);
    var repository = new SailRepository(sail);
    try (var connection = repository.getConnection()) {
      connection.begin();
      connection.add(new FileInputStream(arguments[0]), RDFFormat.TURTLE, RDF4J.SHACL_SHAPE_GRAPH);
      connection.commit();
      // The data has faults, about which the script says nothing.
      connection.begin(IsolationLevels.NONE, ValidationApproach.Disabled);
      connection.add(new FileInputStream(arguments[1]), RDFFormat.TURTLE);
      connection.commit();

      var script = Files.readAllLines(Path.of(arguments[3])).stream().map(Adapter::read).toList();
      long end = System.nanoTime() + (long) (Double.parseDouble(arguments[4]) * 1e9);
      while (System.nanoTime() < end) run(connection, script);
      System.out.print(run(connection, script));
    }
    repository.shutDown();
  }
}
