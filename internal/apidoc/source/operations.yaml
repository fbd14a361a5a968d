paths:
  /healthz:
    get:
      operationId: getHealth
      tags: [Operations]
      summary: Whether the process answers
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {type: object, required: [status], properties: {status: {const: ok}}}
        default: {$ref: "#/components/responses/Refusal"}
  /readyz:
    get:
      operationId: getReadiness
      tags: [Operations]
      summary: Whether the database can be written
      security: []
      responses:
        "200":
          description: OK
          content:
            application/json:
              schema:
                type: object
                required: [success, data]
                properties:
                  success: {const: true}
                  data: {type: object, required: [status], properties: {status: {const: ok}}}
        default: {$ref: "#/components/responses/Refusal"}
  /metrics:
    get:
      operationId: getMetrics
      tags: [Operations]
      summary: "Prometheus metrics, for the admin alone if limits apply"
      security: [{}, {admin: []}]
      responses:
        "200": {description: OK, content: {text/plain: {schema: {type: string}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /openapi.json:
    get:
      operationId: getOpenAPI
      tags: [Operations]
      summary: This description
      security: []
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Description"}}}}
        default: {$ref: "#/components/responses/Refusal"}
  /schemas/frames.json:
    get:
      operationId: getFrameSchema
      tags: [Operations]
      summary: The JSON Schema of the WebSocket frames
      security: []
      responses:
        "200": {description: OK, content: {application/json: {schema: {$ref: "#/components/schemas/Description"}}}}
        default: {$ref: "#/components/responses/Refusal"}
components:
  schemas:
    Description: {description: An OpenAPI document or a JSON Schema, type: object, additionalProperties: true}
