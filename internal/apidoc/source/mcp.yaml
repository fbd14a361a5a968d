paths:
  /api/mcp:
    post:
      operationId: mcp
      tags: [Native]
      summary: The Model Context Protocol, over stateless Streamable HTTP. Its tools/list describes the tools
      security: [{player: []}, {token: []}]
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/MCPMessage"}}}
      responses:
        "200":
          description: The answer to a request
          content: {application/json: {schema: {$ref: "#/components/schemas/MCPMessage"}}}
        "202": {description: A notification was taken}
        default: {$ref: "#/components/responses/Refusal"}
components:
  schemas:
    MCPMessage:
      description: One JSON-RPC 2.0 message, as the protocol defines it
      type: object
      required: [jsonrpc]
      properties:
        jsonrpc: {const: "2.0"}
      additionalProperties: true
