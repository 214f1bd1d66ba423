version: v2
lint:
  use:
    - STANDARD
  except:
    # Clients depend on the name vane.v1.GraphStore, and the others follow it.
    - SERVICE_SUFFIX
  ignore_only:
    # A stream reuses the messages of its batch call, so that one piece of code
    # can build requests for both.
    RPC_REQUEST_RESPONSE_UNIQUE: [vane/v1/graph_store.proto]
    RPC_REQUEST_STANDARD_NAME: [vane/v1/graph_store.proto]
    RPC_RESPONSE_STANDARD_NAME: [vane/v1/graph_store.proto]
