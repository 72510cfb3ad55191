# Values for the Zero to JupyterHub chart. Replace everything in capitals; see docs/hosting.md.
proxy:
  https:
    enabled: true
    hosts: [HUB.EXAMPLE.ORG]
    letsencrypt:
      contactEmail: YOU@EXAMPLE.ORG

hub:
  config:
    # Any authenticator will do, but name one: the chart's default checks no password.
    JupyterHub:
      authenticator_class: google
    GoogleOAuthenticator:
      client_id: CLIENT_ID
      client_secret: CLIENT_SECRET # better kept in a second values file, outside git
      oauth_callback_url: https://HUB.EXAMPLE.ORG/hub/oauth_callback
    Authenticator:
      admin_users: &instructors [INSTRUCTOR@EXAMPLE.ORG]
      allowed_users: &everyone [INSTRUCTOR@EXAMPLE.ORG, STUDENT@EXAMPLE.ORG]
      allow_existing_users: false
      blocked_users: [] # a name put here also has its running server stopped
  # The lists above only ever add. A role that names its users is taken from everyone else.
  loadRoles:
    admin:
      users: *instructors
    user:
      users: *everyone

singleuser:
  image:
    name: REGISTRY/teachkit
    tag: TAG
  defaultUrl: /lab
  memory:
    guarantee: 768M
    limit: 2G
  cpu:
    guarantee: 0.2
    limit: 2
  storage:
    capacity: 1Gi
  extraEnv:
    OPENBLAS_NUM_THREADS: "1"

# Raise replicas to the size of the class shortly before it, so that the nodes are ready when it signs in.
scheduling:
  podPriority:
    enabled: true
  userPlaceholder:
    enabled: true
    replicas: 0

cull:
  enabled: true
  timeout: 7200
